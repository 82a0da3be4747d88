package leg

import (
	"math"
	"sync/atomic"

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

// interceptSlack is how many metres short of a target the robot may fall and still meet it. It lets
// a meeting that is exactly on time survive rounding, even at coordinates of UTM size.
const interceptSlack = 1e-8

// EndlessPast is the way, in metres, beyond which a window that has no end sets no limit worth
// reporting. It is only cut where the plane ends.
const EndlessPast = 1e6

// WindowNode is a piece of a target's window that lies in free space: a window-node in the paper.
type WindowNode struct {
	*visibility.Piece
	Velocity geom.Vec
	Exits    []Exit // nil unless NewEndpoint made it

	pace     float64  // seconds a metre
	epoch    float64  // a finite time
	position geom.Vec // at the epoch
	seen     atomic.Pointer[[]visibility.VisibleInterval]
	held     atomic.Pointer[atomic.Int64] // the bytes of the table that lists it
}

func newWindowNode(piece *visibility.Piece, velocity geom.Vec, epoch float64, position geom.Vec) *WindowNode {
	return &WindowNode{
		Piece: piece, Velocity: velocity, pace: 1 / velocity.Len(),
		epoch: epoch, position: position,
	}
}

// Cut returns the window nodes of a motion that is at p when its time begins.
func Cut(g *visibility.Graph, p, velocity geom.Vec, during geom.Range) []*WindowNode {
	var nodes []*WindowNode
	for _, piece := range g.Cut(p, velocity, during) {
		nodes = append(nodes, newWindowNode(piece, velocity, during.Lo, p))
	}
	return nodes
}

// Stand returns a window node that stays at p for all time, or nil if p is not free.
func Stand(g *visibility.Graph, p geom.Vec) *WindowNode {
	piece := g.Stand(p)
	if piece == nil {
		return nil
	}
	return newWindowNode(piece, geom.Vec{}, 0, p)
}

// FreezeAt returns a window node that stays for all time where c is at time t.
func (c *WindowNode) FreezeAt(t float64) *WindowNode {
	return newWindowNode(c.Freeze(t), geom.Vec{}, 0, c.At(t))
}

// Still reports whether the window node stays at one point.
func (c *WindowNode) Still() bool { return c.Velocity == geom.Vec{} }

// At returns the position at time t, which must be finite unless the window node is still.
func (c *WindowNode) At(t float64) geom.Vec {
	if c.Still() {
		return c.position
	}
	return c.position.Add(c.Velocity.Scale(t - c.epoch))
}

// Ends returns the positions at the ends of a time.
func (c *WindowNode) Ends(during geom.Range) (geom.Vec, geom.Vec) {
	return c.At(during.Lo), c.At(during.Hi)
}

func (c *WindowNode) length() float64 {
	a, b := c.Ends(c.During)
	return a.Dist(b)
}

// nearest returns the least distance from p to the window node during a time.
func (c *WindowNode) nearest(p geom.Vec, during geom.Range) float64 {
	a, b := c.Ends(during)
	return geom.PointToSegment(p, a, b)
}

// fractions converts times to fractions of the window node.
func (c *WindowNode) fractions(during geom.Range) geom.Range {
	span := c.During.Hi - c.During.Lo
	if c.Still() || span == 0 {
		return geom.Range{Lo: 0, Hi: 1}
	}
	return geom.Range{Lo: (during.Lo - c.During.Lo) / span, Hi: (during.Hi - c.During.Lo) / span}
}

// times is the inverse of fractions.
func (c *WindowNode) times(part geom.Range) geom.Range {
	return geom.Range{Lo: c.During.At(part.Lo), Hi: c.During.At(part.Hi)}
}

// taut returns the times, of those given, at which a path that reaches a corner with the heading
// and leaves by the port for the window node is taut.
func (c *WindowNode) taut(g *visibility.Graph, port visibility.Port, heading geom.Vec, during geom.Range) geom.Range {
	at := g.Corners[port.Corner()]
	a, b := c.Ends(during)
	a, b = a.Sub(at), b.Sub(at)
	spare := tautSlack*(math.Abs(a.X)+math.Abs(a.Y)+math.Abs(b.X)+math.Abs(b.Y)) + 2*g.Tolerance()
	return during.NonNegative(spare-port.Slackness(heading, a), spare-port.Slackness(heading, b))
}

// farthest bounds the path from p to any point of the window node, given that p sees it during a
// time. What p does not see is reached along the window node.
func (c *WindowNode) farthest(p geom.Vec, during geom.Range) float64 {
	a, b := c.Ends(during)
	first, last := c.Ends(c.During)
	return max(p.Dist(a)+a.Dist(first), p.Dist(b)+b.Dist(last))
}

// Intercept returns the soonest time, within those given, at which a robot that leaves p at time
// t in a straight line can be on the window node: the paper's shortest feasible travel. It is exact
// for a target of any speed.
func (c *WindowNode) Intercept(p geom.Vec, t float64, within geom.Range, speed float64, d Direction) float64 {
	// From here on, time is counted from t in the direction d.
	first, last := within.Lo, within.Hi
	if d == Backward {
		first, last = last, first
	}
	sign := float64(d)
	opens, closes := sign*(first-t), sign*(last-t)
	if opens > closes || closes*speed < -interceptSlack {
		return d.Never()
	}
	offset, velocity := c.At(t).Sub(p), c.Velocity.Scale(sign)
	reaches := func(s float64) bool {
		gap, driven := offset.Add(velocity.Scale(s)), speed*s+interceptSlack
		return gap.Dot(gap) <= driven*driven
	}
	if opens >= 0 && reaches(opens) {
		return first
	}
	// The meeting is the first root of a s² − 2 b s − c. Each form below avoids cancellation,
	// and the first holds when a, the difference of the squared speeds, is zero or negative.
	a, b, square := speed*speed-velocity.Dot(velocity), offset.Dot(velocity), offset.Dot(offset)
	s := math.Inf(1)
	switch discriminant := b*b + a*square; {
	case square <= interceptSlack*interceptSlack:
		s = 0
	case b < 0 && discriminant >= 0:
		s = square / (math.Sqrt(discriminant) - b)
	case a > 0:
		s = (b + math.Sqrt(discriminant)) / a
	case b < 0 && reaches(b/a): // a faster target that only just comes near enough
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
