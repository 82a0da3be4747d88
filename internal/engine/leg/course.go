// Package leg times the legs of a tour: from a moving point to the soonest meeting with another.
//
// Search is the paper's Algorithm 1, and the reference. Table gives the same answers from a few
// stored routes for each pair of courses. Both run backwards in time as well, which gives
// latest departures.
package leg

import (
	"math"
	"sync"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/visibility"
)

// Direction is the way in which time runs.
type Direction float64

// The directions. Backward is the paper's time reversal: "soonest" then means latest.
const (
	Forward  Direction = 1
	Backward Direction = -1
)

// Never is the time of a meeting that cannot be.
func (d Direction) Never() float64 { return math.Inf(int(d)) }

// reachSlack is how many metres short of a target the robot may fall and still meet it. It lets
// a meeting that is exactly on time survive rounding, even at coordinates of UTM size.
const reachSlack = 1e-8

// Course is a piece of a target's window that lies in free space: a window-node in the paper.
type Course struct {
	*visibility.Piece
	Velocity geom.Vec

	epoch     float64                      // a finite time
	position  geom.Vec                     // at the epoch
	sightings func() []visibility.Sighting // found on first use
}

func newCourse(piece *visibility.Piece, velocity geom.Vec, epoch float64, position geom.Vec) *Course {
	return &Course{piece, velocity, epoch, position, sync.OnceValue(piece.Sightings)}
}

// Cut returns the courses of a motion that is at p when its time begins.
func Cut(g *visibility.Graph, p, velocity geom.Vec, during geom.Range) []*Course {
	var courses []*Course
	for _, piece := range g.Cut(p, velocity, during) {
		courses = append(courses, newCourse(piece, velocity, during.Lo, p))
	}
	return courses
}

// Stand returns a course that stays at p for all time, or nil if p is not free.
func Stand(g *visibility.Graph, p geom.Vec) *Course {
	piece := g.Stand(p)
	if piece == nil {
		return nil
	}
	return newCourse(piece, geom.Vec{}, 0, p)
}

// halt returns a course that stays for all time where c is at time t.
func (c *Course) halt(t float64) *Course {
	return newCourse(c.Halt(t), geom.Vec{}, 0, c.At(t))
}

// Still reports whether the course stays at one point.
func (c *Course) Still() bool { return c.Velocity == geom.Vec{} }

// At returns the position at time t, which must be finite unless the course is still.
func (c *Course) At(t float64) geom.Vec {
	if c.Still() {
		return c.position
	}
	return c.position.Add(c.Velocity.Scale(t - c.epoch))
}

// Ends returns the positions at the ends of a time.
func (c *Course) Ends(during geom.Range) (geom.Vec, geom.Vec) {
	return c.At(during.Lo), c.At(during.Hi)
}

func (c *Course) length() float64 {
	a, b := c.Ends(c.During)
	return a.Dist(b)
}

// nearest returns the least distance from p to the course during a time.
func (c *Course) nearest(p geom.Vec, during geom.Range) float64 {
	a, b := c.Ends(during)
	return geom.PointToSegment(p, a, b)
}

// fractions converts times to fractions of the course.
func (c *Course) fractions(during geom.Range) geom.Range {
	span := c.During.Hi - c.During.Lo
	if c.Still() || span == 0 {
		return geom.Range{Lo: 0, Hi: 1}
	}
	return geom.Range{Lo: (during.Lo - c.During.Lo) / span, Hi: (during.Hi - c.During.Lo) / span}
}

// times is the inverse of fractions.
func (c *Course) times(part geom.Range) geom.Range {
	return geom.Range{Lo: c.During.At(part.Lo), Hi: c.During.At(part.Hi)}
}

// taut returns the times, of those given, at which a way that reaches a corner with the heading
// and leaves by the port for the course is taut.
func (c *Course) taut(g *visibility.Graph, port visibility.Port, heading geom.Vec, during geom.Range) geom.Range {
	at := g.Corners[port.Corner()]
	a, b := c.Ends(during)
	a, b = a.Sub(at), b.Sub(at)
	spare := tautSlack*(math.Abs(a.X)+math.Abs(a.Y)+math.Abs(b.X)+math.Abs(b.Y)) + 2*g.Tolerance()
	return during.NonNegative(spare-port.Slackness(heading, a), spare-port.Slackness(heading, b))
}

// farthest bounds the way from p to any point of the course, given that p sees it during a
// time. What p does not see is reached along the course.
func (c *Course) farthest(p geom.Vec, during geom.Range) float64 {
	a, b := c.Ends(during)
	first, last := c.Ends(c.During)
	return max(p.Dist(a)+a.Dist(first), p.Dist(b)+b.Dist(last))
}

// Intercept returns the soonest time, within those given, at which a robot that leaves p at time
// t in a straight line can be on the course: the paper's shortest feasible travel. It is exact
// for a target of any speed.
func (c *Course) Intercept(p geom.Vec, t float64, within geom.Range, speed float64, d Direction) float64 {
	// From here on, time is counted from t in the direction d.
	first, last := within.Lo, within.Hi
	if d == Backward {
		first, last = last, first
	}
	sign := float64(d)
	opens, closes := sign*(first-t), sign*(last-t)
	if opens > closes || closes*speed < -reachSlack {
		return d.Never()
	}
	offset, velocity := c.At(t).Sub(p), c.Velocity.Scale(sign)
	reaches := func(s float64) bool {
		gap, reach := offset.Add(velocity.Scale(s)), speed*s+reachSlack
		return gap.Dot(gap) <= reach*reach
	}
	if opens >= 0 && reaches(opens) {
		return first
	}
	// The meeting is the first root of a s² − 2 b s − c. Each form below avoids cancellation,
	// and the first holds when a, the lead in squared speed, is zero or negative.
	a, b, square := speed*speed-velocity.Dot(velocity), offset.Dot(velocity), offset.Dot(offset)
	s := math.Inf(1)
	switch discriminant := b*b + a*square; {
	case square <= reachSlack*reachSlack:
		s = 0
	case b < 0 && discriminant >= 0:
		s = square / (math.Sqrt(discriminant) - b)
	case a > 0:
		s = (b + math.Sqrt(discriminant)) / a
	case b < 0 && reaches(b/a): // a faster target that only just comes within reach
		s = b / a
	}
	switch {
	case s < opens: // a faster target, already gone when the time opens
		return d.Never()
	case s <= closes:
		return t + sign*s
	case reaches(closes):
		return last
	}
	return d.Never()
}
