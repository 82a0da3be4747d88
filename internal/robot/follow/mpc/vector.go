package mpc

import (
	"math"

	"mtvg/internal/engine/geom"
)

// vector is a struct, which the compiler keeps in registers. With orb's arrays a rollout takes twice as long.
type vector = geom.Vec

func step(p, v vector, time float64) vector { return p.Add(v.Scale(time)) }

func cross(a, b vector) float64 { return a.Left().Dot(b) }

func rotate(v vector, angle float64) vector {
	sin, cos := math.Sincos(angle)
	return v.Scale(cos).Add(v.Left().Scale(sin))
}

// limit returns v, shortened to a length if it is longer.
func limit(v vector, length float64) vector {
	if squared := v.Dot(v); squared > length*length {
		return v.Scale(length / math.Sqrt(squared))
	}
	return v
}

func clamp(x, low, high float64) float64 {
	if x < low {
		return low
	}
	if x > high {
		return high
	}
	return x
}

// nearestTime returns when, from now to a limit, an offset that changes at a rate is shortest.
func nearestTime(offset, rate vector, limit float64) float64 {
	return clamp(-offset.Dot(rate)/(rate.Dot(rate)+1e-12), 0, limit)
}
