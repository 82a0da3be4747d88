package visibility

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/mesh"
)

// What the graph answers is held against slow twins in package leg.
func TestTheLimitChangesOnlyWhetherThereIsAGraph(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var rings []mesh.Ring
	for i := range 1800 {
		p := geom.Vec{X: float64(i%40*100 + random.IntN(30)), Y: float64(i/40*100 + random.IntN(30))}
		rings = append(rings, mesh.Ring{Points: []geom.Vec{p, p.Add(geom.Vec{X: 69}), p.Add(geom.Vec{X: 30, Y: 69})}, Weight: 1})
	}
	m, err := mesh.Build(t.Context(), rings, 0, 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	frame := NewFrame(geom.Vec{}, 0, 1)
	roomy, err := Build(t.Context(), m, frame, 1<<40)
	if err != nil {
		t.Fatal(err)
	}
	size := int64(len(roomy.views))
	for _, links := range roomy.links {
		size += int64(len(links))
	}
	if tight, err := Build(t.Context(), m, frame, size); err != nil || !reflect.DeepEqual(tight, roomy) {
		t.Errorf("with just enough room the graph differs: %v", err)
	}
	if _, err := Build(t.Context(), m, frame, size-1); !errors.Is(err, ErrTooManyViews) {
		t.Errorf("with too little room: %v", err)
	}
}
