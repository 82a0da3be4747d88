package main

import (
	"reflect"
	"testing"

	"mtvg/internal/files/mapfile"
)

func TestTheCommittedMapIsTheFloorPlan(t *testing.T) {
	if grid, _, err := mapfile.Load("../../maps/warehouse.yaml"); err != nil || !reflect.DeepEqual(grid, warehouse()) {
		t.Errorf("the map differs (%v); run go generate ./examples", err)
	}
}
