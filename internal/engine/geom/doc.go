// Package geom holds the vector arithmetic of the planning engine.
//
// The engine uses two scales. Lengths and times are computed in metres. What touches or
// crosses what is decided on a fine integer lattice, whose coordinates are whole numbers held
// in float64s: there, differences are exact, and so are the signs of Cross and Orient.
package geom
