package geom

import (
	"cmp"
	"math"
	"slices"
)

// Always holds every number.
var Always = Range{math.Inf(-1), math.Inf(1)}

// Shift returns r with a number added to both ends.
func (r Range) Shift(by float64) Range { return Range{r.Lo + by, r.Hi + by} }

// Clamp returns the number of r, which must not be empty, that is nearest to x.
func (r Range) Clamp(x float64) float64 {
	if x > r.Hi {
		return r.Hi
	}
	if x < r.Lo {
		return r.Lo
	}
	return x
}

// Union returns, in order, the ranges that some others cover. It bridges gaps up to a size, and reuses their slice.
func Union(ranges []Range, gap float64) []Range {
	slices.SortFunc(ranges, func(a, b Range) int { return cmp.Compare(a.Lo, b.Lo) })
	union := ranges[:0]
	for _, r := range ranges {
		if last := len(union) - 1; last >= 0 && r.Lo <= union[last].Hi+gap {
			union[last] = union[last].Hull(r)
		} else {
			union = append(union, r)
		}
	}
	return union
}

// Limit returns a, shortened if need be to a length.
func (a Vec) Limit(length float64) Vec {
	if square := a.Dot(a); square > length*length {
		return a.Scale(length / math.Sqrt(square))
	}
	return a
}

// Turn returns a turned anticlockwise by an angle.
func (a Vec) Turn(angle float64) Vec {
	sin, cos := math.Sincos(angle)
	return a.Scale(cos).Add(a.Left().Scale(sin))
}

// Segment is the straight line between two points.
type Segment struct{ A, B Vec }

// Motion is a point at one velocity, for a time whose beginning is finite.
type Motion struct {
	During   Range
	Position Vec // when its time begins
	Velocity Vec
}

// Between returns the motion from a at time s to b at time t. It stands at a if no time passes.
func Between(a Vec, s float64, b Vec, t float64) Motion {
	m := Motion{During: Range{s, t}, Position: a}
	if t > s {
		m.Velocity = b.Sub(a).Scale(1 / (t - s))
	}
	return m
}

// Still reports whether m stays at one point.
func (m Motion) Still() bool { return m.Velocity == Vec{} }

// At returns the position at time t, which may lie outside the motion's own, and be infinite if it is still.
func (m Motion) At(t float64) Vec {
	if m.Still() {
		return m.Position
	}
	return m.Position.Add(m.Velocity.Scale(t - m.During.Lo))
}

// Over returns the same movement for another time.
func (m Motion) Over(during Range) Motion { return Motion{during, m.At(during.Lo), m.Velocity} }

// Beside returns the motion that keeps an offset from m.
func (m Motion) Beside(offset Vec) Motion {
	return Motion{m.During, m.Position.Add(offset), m.Velocity}
}

// From returns m as o sees it, for the time that they share.
func (m Motion) From(o Motion) Motion {
	during := m.During.Intersect(o.During)
	return Motion{during, m.At(during.Lo).Sub(o.At(during.Lo)), m.Velocity.Sub(o.Velocity)}
}

// Nearest returns the time at which m, whose time must not be empty, comes nearest to the origin.
func (m Motion) Nearest() float64 {
	if square := m.Velocity.Dot(m.Velocity); square > 0 {
		return m.During.Clamp(m.During.Lo - m.Position.Dot(m.Velocity)/square)
	}
	return m.During.Lo
}

// Within returns the times at which m is within a distance of the origin.
func (m Motion) Within(distance float64) Range {
	square := m.Velocity.Dot(m.Velocity)
	if square == 0 {
		if m.Position.Len() <= distance {
			return m.During
		}
		return Nothing
	}
	middle := -m.Position.Dot(m.Velocity) / square
	nearest := m.Position.Add(m.Velocity.Scale(middle))
	room := distance*distance - nearest.Dot(nearest)
	if room < 0 {
		return Nothing
	}
	half := math.Sqrt(room / square)
	return m.During.Intersect(Range{middle - half, middle + half}.Shift(m.During.Lo))
}

// Near returns the times at which m is within a distance of the segment ab.
func (m Motion) Near(a, b Vec, distance float64) Range {
	near := Nothing
	add := func(r Range) {
		if !r.Empty() {
			near = near.Hull(r)
		}
	}
	add(m.Beside(a.Scale(-1)).Within(distance))
	add(m.Beside(b.Scale(-1)).Within(distance))
	if a != b {
		along := b.Sub(a).Unit()
		add(m.inBand(a, along, Range{0, a.Dist(b)}).Intersect(m.inBand(a, along.Left(), Range{-distance, distance})))
	}
	return near
}

// inBand returns the times at which m's coordinate, along an axis from an origin, lies in a band.
func (m Motion) inBand(origin, axis Vec, band Range) Range {
	x, rate := m.Position.Sub(origin).Dot(axis), m.Velocity.Dot(axis)
	if rate == 0 {
		if band.Has(x) {
			return m.During
		}
		return Nothing
	}
	s, t := (band.Lo-x)/rate, (band.Hi-x)/rate
	return m.During.Intersect(Range{min(s, t), max(s, t)}.Shift(m.During.Lo))
}

// Catch returns the times, whether m's own or not, at which a robot that leaves p at time t can be
// within a distance of m, if nothing is in its way. They end only if m is the faster.
func (m Motion) Catch(p Vec, t, speed, distance float64) Range {
	offset := m.At(t).Sub(p)
	if m.Still() {
		return Range{t + max(offset.Len()-distance, 0)/speed, math.Inf(1)}
	}
	// After a time s it can if a s² − 2 b s − c ≥ 0. Each root is in the form that avoids cancellation.
	a, b, c := speed*speed-m.Velocity.Dot(m.Velocity), offset.Dot(m.Velocity)-speed*distance, offset.Dot(offset)-distance*distance
	root, times := math.Sqrt(b*b+a*c), Range{t, math.Inf(1)}
	switch {
	case c <= 0:
	case b < 0 && root >= 0:
		times.Lo += c / (root - b)
	case a > 0:
		times.Lo += (b + root) / a
	default:
		return Nothing
	}
	if a < 0 && b > 0 {
		times.Hi = t - c/(b+root)
	} else if a < 0 {
		times.Hi = t + (b-root)/a
	}
	return times
}
