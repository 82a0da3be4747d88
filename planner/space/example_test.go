package space_test

import (
	"context"
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"mtvg/planner/space"
)

func Example() {
	const o, x = space.Free, space.Blocked
	grid := &space.Grid{Width: 3, Height: 2, Resolution: 1, Cells: []space.Cell{
		o, x, o, // the bottom row comes first
		o, o, o,
	}}
	free, err := space.Prepare(context.Background(), space.World{Grid: grid})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(free.Path(orb.Point{0.5, 0.5}, orb.Point{2.5, 0.5}))
	// Output: [[0.5 0.5] [1 1] [2 1] [2.5 0.5]] true
}
