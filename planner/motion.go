package planner

import (
	"math"

	"mtvg/internal/engine/geom"
)

// motion returns what is left of a window at the start time, which may be nothing. Its times
// count from the start time.
func (p Problem) motion(w Window) geom.Motion {
	// crawl is the speed below which a target stands still: it takes it 30 years to go a micrometre.
	const crawl = 1e-15
	opens := w.Start - p.StartTime
	m := geom.Motion{During: geom.Range{Lo: max(opens, 0), Hi: w.End - p.StartTime}, Velocity: geom.From(w.Velocity)}
	if m.Velocity.Len() < crawl {
		m.Velocity = geom.Vec{}
	}
	m.Position = geom.From(w.Position).Add(m.Velocity.Scale(m.During.Lo - opens))
	return m
}

// continues reports whether a dwell may run from a target's window i on into the next.
func (t Target) continues(i int) bool {
	return t.Continuous && i+1 < len(t.Windows) && math.Abs(t.Windows[i+1].Start-t.Windows[i].End) <= timeTolerance
}

// catchUp returns how the robot gets from the end of one window of a track onto the next, which a
// fit may begin a little way off: straight, and at full speed. It takes no time if the two join.
// It reports false if the robot does not catch up before that window ends.
func (p Problem) catchUp(from, to geom.Motion) (geom.Motion, bool) {
	const joined = placeTolerance / 10
	t := from.During.Hi
	m := geom.Motion{During: geom.Range{Lo: t, Hi: t}, Position: from.At(t)}
	gap := to.At(t).Sub(m.Position)
	if gap.Len() <= joined {
		return m, true
	}
	// The first root of |gap + s velocity| = s speed, in the form that holds for equal speeds.
	a, b, c := p.MaxSpeed*p.MaxSpeed-to.Velocity.Dot(to.Velocity), gap.Dot(to.Velocity), gap.Dot(gap)
	s := c / (math.Sqrt(b*b+a*c) - b)
	m.During.Hi = t + s
	m.Velocity = gap.Add(to.Velocity.Scale(s)).Unit().Scale(p.MaxSpeed)
	return m, s > 0 && m.During.Hi <= to.During.Hi && !math.IsInf(s, 1)
}

// dwellMotions returns what the robot stays with, by rule 6 of a valid tour, in a dwell that begins
// in a target's window i and lasts until a time. If the windows do not last so long, it
// returns as much as there is, and false.
func (p Problem) dwellMotions(target Target, i int, until float64) ([]geom.Motion, bool) {
	motions := []geom.Motion{p.motion(target.Windows[i])}
	for last := motions[0]; !(until <= last.During.Hi); i++ {
		if !target.continues(i) {
			return motions, false
		}
		next := p.motion(target.Windows[i+1])
		if target.Reach > 0 {
			last = next
			motions = append(motions, next)
			continue
		}
		catchUp, ok := p.catchUp(last, next)
		if !ok {
			return motions, false
		}
		last = next.Over(geom.Range{Lo: catchUp.During.Hi, Hi: next.During.Hi})
		motions = append(motions, catchUp, last)
	}
	return motions, true
}
