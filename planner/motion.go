package planner

import (
	"math"

	"mtvg/internal/engine/geom"
)

// motion is a point at one velocity. Its times count from the start time.
type motion struct {
	during   geom.Range
	position geom.Vec // when its time begins
	velocity geom.Vec
}

func (m motion) at(t float64) geom.Vec { return m.position.Add(m.velocity.Scale(t - m.during.Lo)) }

// motion returns what is left of a window at the start time, which may be nothing.
func (p Problem) motion(w Window) motion {
	// crawl is the speed below which a target stands still: it takes it 30 years to go a micrometre.
	const crawl = 1e-15
	opens := w.Start - p.StartTime
	m := motion{during: geom.Range{Lo: max(opens, 0), Hi: w.End - p.StartTime}, velocity: geom.From(w.Velocity)}
	if m.velocity.Len() < crawl {
		m.velocity = geom.Vec{}
	}
	m.position = geom.From(w.Position).Add(m.velocity.Scale(m.during.Lo - opens))
	return m
}

// continues reports whether a dwell may run from a target's window i on into the next.
func (t Target) continues(i int) bool {
	return t.Continuous && i+1 < len(t.Windows) && math.Abs(t.Windows[i+1].Start-t.Windows[i].End) <= timeTolerance
}

// catchUp returns how the robot gets from the end of one window of a track onto the next, which a
// fit may begin a little way off: straight, and at full speed. It takes no time if the two join.
// It reports false if the robot does not catch up before that window ends.
func (p Problem) catchUp(from, to motion) (motion, bool) {
	const joined = placeTolerance / 10
	t := from.during.Hi
	m := motion{during: geom.Range{Lo: t, Hi: t}, position: from.at(t)}
	gap := to.at(t).Sub(m.position)
	if gap.Len() <= joined {
		return m, true
	}
	// The first root of |gap + s velocity| = s speed, in the form that holds for equal speeds.
	a, b, c := p.MaxSpeed*p.MaxSpeed-to.velocity.Dot(to.velocity), gap.Dot(to.velocity), gap.Dot(gap)
	s := c / (math.Sqrt(b*b+a*c) - b)
	m.during.Hi = t + s
	m.velocity = gap.Add(to.velocity.Scale(s)).Unit().Scale(p.MaxSpeed)
	return m, s > 0 && m.during.Hi <= to.during.Hi && !math.IsInf(s, 1)
}

// dwellMotions returns what the robot stays with, by rule 6 of a valid tour, in a dwell that begins
// in a target's window i and lasts until a time. It reports false if the windows do not last so long.
func (p Problem) dwellMotions(target Target, i int, until float64) ([]motion, bool) {
	motions := []motion{p.motion(target.Windows[i])}
	for last := motions[0]; !(until <= last.during.Hi); i++ {
		if !target.continues(i) {
			return nil, false
		}
		next := p.motion(target.Windows[i+1])
		catchUp, ok := p.catchUp(last, next)
		if !ok {
			return nil, false
		}
		last = motion{geom.Range{Lo: catchUp.during.Hi, Hi: next.during.Hi}, next.at(catchUp.during.Hi), next.velocity}
		motions = append(motions, catchUp, last)
	}
	return motions, true
}
