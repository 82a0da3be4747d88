package body

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"mtvg/internal/engine/geom"
)

// graze is how far, in metres, a point may be inside a disc without touching it. It lets a path
// that is exactly at the radius survive rounding.
const graze = 1e-8

// Disc is one window of a body, grown by the robot's radius.
type Disc struct {
	geom.Motion
	Radius float64
	Owner  int // the caller's number for the body
}

// Contact returns the times at which a point touches the disc.
func (d *Disc) Contact(point geom.Motion) geom.Range {
	if d.During.Intersect(point.During).Empty() || d.Radius <= graze {
		return geom.Nothing
	}
	return point.From(d.Motion).Within(d.Radius - graze)
}

// box bounds a motion in time and place.
type box struct{ t, x, y geom.Range }

func boxOf(m geom.Motion, radius float64) box {
	span := func(from, rate float64) geom.Range {
		to := from
		if rate != 0 {
			to += rate * (m.During.Hi - m.During.Lo)
		}
		return geom.Range{Lo: min(from, to) - radius, Hi: max(from, to) + radius}
	}
	return box{m.During, span(m.Position.X, m.Velocity.X), span(m.Position.Y, m.Velocity.Y)}
}

func (b *box) meets(o *box) bool {
	return b.t.Lo <= o.t.Hi && o.t.Lo <= b.t.Hi && b.x.Lo <= o.x.Hi && o.x.Lo <= b.x.Hi && b.y.Lo <= o.y.Hi && o.y.Lo <= b.y.Hi
}

// Index is a bounding volume hierarchy over discs, in the order in which they begin. It does not
// change once built.
type Index struct {
	discs []Disc
	boxes []box // a binary tree: node i has the children 2i and 2i+1, and the second half is the discs'
}

// NewIndex returns the index of some discs, which it keeps and reorders.
func NewIndex(discs []Disc) *Index {
	slices.SortFunc(discs, func(a, b Disc) int { return cmp.Compare(a.During.Lo, b.During.Lo) })
	leaves := 1 << bits.Len(uint(len(discs)))
	boxes := slices.Repeat([]box{{geom.Nothing, geom.Nothing, geom.Nothing}}, 2*leaves)
	for i, d := range discs {
		boxes[leaves+i] = boxOf(d.Motion, d.Radius)
	}
	for i := leaves - 1; i > 0; i-- {
		a, b := boxes[2*i], boxes[2*i+1]
		boxes[i] = box{a.t.Hull(b.t), a.x.Hull(b.x), a.y.Hull(b.y)}
	}
	return &Index{discs, boxes}
}

// Empty reports whether there is no disc.
func (x *Index) Empty() bool { return len(x.discs) == 0 }

// First returns the disc that a point touches first, or nil, and when. The point's time must be
// finite. It also returns how many boxes it looked at, as a measure of the work.
func (x *Index) First(point geom.Motion) (first *Disc, when float64, looks int) {
	when = math.Inf(1)
	wanted := boxOf(point, 0)
	looks = x.visit(&wanted, func(d *Disc) {
		if contact := d.Contact(point); !contact.Empty() && contact.Lo < when {
			first, when, wanted.t.Hi = d, contact.Lo, contact.Lo
		}
	})
	return first, when, looks
}

// Cover returns nil, unless everything within a radius of a point is inside some disc at each moment
// of the point's time, which may have no end. Then it returns the first of those discs.
func (x *Index) Cover(point geom.Motion, radius float64) (first *Disc) {
	for now := point.During.Lo; ; {
		var longest *Disc
		until, wanted := math.Inf(-1), boxOf(point.Over(geom.Range{Lo: now, Hi: now}), 0)
		x.visit(&wanted, func(d *Disc) {
			core := Disc{Motion: d.Motion, Radius: d.Radius - radius}
			if inside := core.Contact(point); inside.Lo <= now && inside.Hi >= now && inside.Hi > until {
				longest, until = d, inside.Hi
			}
		})
		first = cmp.Or(first, longest)
		if until >= point.During.Hi {
			return first
		}
		if until <= now {
			return nil
		}
		now = until
	}
}

// visit calls a function, which may shrink the box, for each disc whose own box meets it. It returns
// how many boxes it looked at.
func (x *Index) visit(wanted *box, found func(*Disc)) (looks int) {
	leaves := len(x.boxes) / 2
	for i := 1; ; looks++ {
		switch {
		case !x.boxes[i].meets(wanted):
		case i < leaves:
			i *= 2
			continue
		default:
			found(&x.discs[i-leaves])
		}
		// On to the next subtree: up past every right child, then across.
		i++
		i >>= bits.TrailingZeros(uint(i))
		if i == 1 {
			return looks
		}
	}
}
