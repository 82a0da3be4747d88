package geom

import "math"

// Vec is a point or a displacement. It is a struct because Go keeps those in registers.
type Vec struct{ X, Y float64 }

// From converts a point held as an array, such as an orb.Point.
func From(p [2]float64) Vec { return Vec{p[0], p[1]} }

// Array is the inverse of From.
func (a Vec) Array() [2]float64 { return [2]float64{a.X, a.Y} }

// Add returns a + b.
func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y} }

// Sub returns a − b.
func (a Vec) Sub(b Vec) Vec { return Vec{a.X - b.X, a.Y - b.Y} }

// Scale returns k a.
func (a Vec) Scale(k float64) Vec { return Vec{a.X * k, a.Y * k} }

// Dot returns the scalar product.
func (a Vec) Dot(b Vec) float64 { return a.X*b.X + a.Y*b.Y }

// Left returns a turned a quarter turn anticlockwise.
func (a Vec) Left() Vec { return Vec{-a.Y, a.X} }

// Len returns the length of a.
func (a Vec) Len() float64 { return math.Sqrt(a.X*a.X + a.Y*a.Y) }

// Dist returns the distance between two points.
func (a Vec) Dist(b Vec) float64 { return a.Sub(b).Len() }

// Unit returns the direction of a, or zero if a is zero.
func (a Vec) Unit() Vec {
	if length := a.Len(); length > 0 {
		return Vec{a.X / length, a.Y / length}
	}
	return Vec{}
}

// Lerp returns the point a fraction f of the way from a to b.
func (a Vec) Lerp(b Vec, f float64) Vec { return Vec{a.X + (b.X-a.X)*f, a.Y + (b.Y-a.Y)*f} }

// Round returns the nearest lattice point.
func (a Vec) Round() Vec { return Vec{math.RoundToEven(a.X), math.RoundToEven(a.Y)} }

// Cross returns the cross product, positive if b points to the left of a.
//
// It is Kahan's determinant: the second FMA recovers the rounding error of the product, so
// the result is within two units in the last place, and its sign is exact.
func Cross(a, b Vec) float64 {
	w := float64(a.Y * b.X)
	return math.FMA(a.X, b.Y, -w) + math.FMA(-a.Y, b.X, w)
}

// Orient is positive if c lies to the left of the line from a to b, and zero if on it.
func Orient(a, b, c Vec) float64 { return Cross(b.Sub(a), c.Sub(a)) }

// Closest returns the point of the segment ab that is nearest to p.
func Closest(p, a, b Vec) Vec {
	step := b.Sub(a)
	along := p.Sub(a).Dot(step)
	if along <= 0 {
		return a
	}
	if square := step.Dot(step); along < square {
		return a.Add(step.Scale(along / square))
	}
	return b
}

// PointToSegment returns the distance from p to the segment ab.
func PointToSegment(p, a, b Vec) float64 { return p.Dist(Closest(p, a, b)) }

// PathLength returns the length of the polyline through the points.
func PathLength(path []Vec) float64 {
	length := 0.0
	for i := 1; i < len(path); i++ {
		length += path[i].Dist(path[i-1])
	}
	return length
}

// Opposite reports whether x and y have opposite signs, neither being zero.
func Opposite(x, y float64) bool { return x < 0 && y > 0 || x > 0 && y < 0 }

// Crosses reports whether the segments ab and cd cross at a point inside both.
func Crosses(a, b, c, d Vec) bool {
	return Opposite(Orient(a, b, c), Orient(a, b, d)) && Opposite(Orient(c, d, a), Orient(c, d, b))
}

// SegmentToSegment returns the least distance between the segments ab and cd.
func SegmentToSegment(a, b, c, d Vec) float64 {
	if Crosses(a, b, c, d) {
		return 0
	}
	return min(PointToSegment(a, c, d), PointToSegment(b, c, d), PointToSegment(c, a, b), PointToSegment(d, a, b))
}

// Range is a closed interval. It is empty if Lo > Hi.
type Range struct{ Lo, Hi float64 }

// Nothing is an empty Range.
var Nothing = Range{math.Inf(1), math.Inf(-1)}

// Empty reports whether r holds no number.
func (r Range) Empty() bool { return r.Lo > r.Hi }

// Has reports whether r holds x.
func (r Range) Has(x float64) bool { return r.Lo <= x && x <= r.Hi }

// Intersect returns the numbers that both hold.
func (r Range) Intersect(o Range) Range {
	if o.Lo > r.Lo {
		r.Lo = o.Lo
	}
	if o.Hi < r.Hi {
		r.Hi = o.Hi
	}
	return r
}

// Hull returns the least Range that holds both.
func (r Range) Hull(o Range) Range { return Range{min(r.Lo, o.Lo), max(r.Hi, o.Hi)} }

// At returns the number a fraction f of the way through r. The ends are exact, even if infinite.
func (r Range) At(f float64) float64 {
	switch {
	case f <= 0:
		return r.Lo
	case f >= 1:
		return r.Hi
	}
	return r.Lo + (r.Hi-r.Lo)*f
}

// NonNegative returns the part of r on which a linear function is not negative, given its
// values at the two ends.
func (r Range) NonNegative(atLo, atHi float64) Range {
	switch {
	case atLo >= 0 && atHi >= 0:
		return r
	case atLo < 0 && atHi < 0:
		return Nothing
	case atLo < 0:
		return Range{r.At(atLo / (atLo - atHi)), r.Hi}
	}
	return Range{r.Lo, r.At(atLo / (atLo - atHi))}
}
