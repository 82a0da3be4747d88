package vec

import (
	"math"

	"github.com/paulmach/orb"
)

// Add returns a + b.
func Add(a, b orb.Point) orb.Point { return orb.Point{a[0] + b[0], a[1] + b[1]} }

// Sub returns a - b.
func Sub(a, b orb.Point) orb.Point { return orb.Point{a[0] - b[0], a[1] - b[1]} }

// Scale returns k v.
func Scale(v orb.Point, k float64) orb.Point { return orb.Point{k * v[0], k * v[1]} }

// Step returns p + k v.
func Step(p, v orb.Point, k float64) orb.Point { return Add(p, Scale(v, k)) }

// Lerp returns the point a fraction f of the way from a to b.
func Lerp(a, b orb.Point, f float64) orb.Point { return Step(a, Sub(b, a), f) }

// Dot returns the scalar product.
func Dot(a, b orb.Point) float64 { return a[0]*b[0] + a[1]*b[1] }

// Len returns the length of v.
func Len(v orb.Point) float64 { return math.Sqrt(Dot(v, v)) }

// Dist returns the distance between a and b.
func Dist(a, b orb.Point) float64 { return Len(Sub(a, b)) }

// Unit returns v with length one, or zero if it has none.
func Unit(v orb.Point) orb.Point {
	if n := Len(v); n > 0 {
		return Scale(v, 1/n)
	}
	return orb.Point{}
}

// Limit returns v, shortened to a length if it is longer.
func Limit(v orb.Point, length float64) orb.Point {
	if n := Len(v); n > length {
		return Scale(v, length/n)
	}
	return v
}

// Angle returns the direction of v.
func Angle(v orb.Point) float64 { return math.Atan2(v[1], v[0]) }

// Rotate returns v turned anticlockwise.
func Rotate(v orb.Point, angle float64) orb.Point {
	sin, cos := math.Sincos(angle)
	return orb.Point{cos*v[0] - sin*v[1], sin*v[0] + cos*v[1]}
}

// Wrap returns the same direction as an angle from -π to π.
func Wrap(angle float64) float64 { return math.Remainder(angle, 2*math.Pi) }

// Project returns the fraction of the way from a to b at which that segment is nearest to p.
func Project(p, a, b orb.Point) float64 {
	along := Sub(b, a)
	if length := Dot(along, along); length > 0 {
		return min(max(Dot(Sub(p, a), along)/length, 0), 1)
	}
	return 0
}

// Cross returns the z of the vector product, which is positive if b points to the left of a.
func Cross(a, b orb.Point) float64 { return a[0]*b[1] - a[1]*b[0] }
