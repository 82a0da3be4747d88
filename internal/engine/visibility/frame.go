package visibility

import (
	"math"

	"mtvg/internal/engine/geom"
)

// Frame relates metres to the integer lattice.
//
// A lattice step is a power-of-ten fraction of a cell, or of a metre, between 4 and 40 nm.
// Numbers that people write then land exactly on it, rounding absorbs the error of float64
// even at UTM size, and a few steps stay well under a micrometre.
type Frame struct {
	origin    geom.Vec
	sin, cos  float64
	cell      float64 // in metres
	divisions float64 // lattice steps to a cell
}

// NewFrame returns the frame of a grid whose cells have the given size.
func NewFrame(origin geom.Vec, yaw, cell float64) Frame {
	f := Frame{origin: origin, cell: cell, divisions: 1}
	f.sin, f.cos = math.Sincos(yaw)
	for f.Step() >= 4e-8 {
		f.divisions *= 10
	}
	return f
}

// Step returns the lattice's step in metres.
func (f Frame) Step() float64 { return f.cell / f.divisions }

// FromCells returns the lattice point nearest to a point given in cells.
func (f Frame) FromCells(p geom.Vec) geom.Vec { return p.Scale(f.divisions).Round() }

// FromMetres returns the lattice point nearest to a point given in metres.
func (f Frame) FromMetres(p geom.Vec) geom.Vec { return f.turn(p.Sub(f.origin)).Round() }

// turn converts a displacement in metres to one in lattice steps.
func (f Frame) turn(d geom.Vec) geom.Vec {
	return geom.Vec{X: f.cos*d.X + f.sin*d.Y, Y: f.cos*d.Y - f.sin*d.X}.Scale(f.divisions / f.cell)
}

// unturn takes a direction from the lattice's axes to the world's, and keeps its length.
func (f Frame) unturn(d geom.Vec) geom.Vec {
	return geom.Vec{X: f.cos*d.X - f.sin*d.Y, Y: f.sin*d.X + f.cos*d.Y}
}

// ToMetres converts a point from the lattice.
func (f Frame) ToMetres(p geom.Vec) geom.Vec {
	return f.origin.Add(f.unturn(geom.Vec{X: p.X / f.divisions * f.cell, Y: p.Y / f.divisions * f.cell}))
}
