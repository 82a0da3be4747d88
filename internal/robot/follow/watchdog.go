package follow

import (
	"math"
	"sort"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/vec"
)

const (
	// A pose that lies farther than this from where the commands lead, in metres or radians, has jumped.
	jumpDistance, jumpAngle = 0.5, 0.8
	// A pose has moved if it has by more than this, in metres or radians. One that has not, while the
	// commands add up to stallDistance, is frozen.
	stir, stallDistance = 0.02, 0.15
	// While an input seems frozen, the robot turns on the spot for probeTime in each probePeriod, at probeRate.
	// A round robot touches nothing that way, and an input that is alive shows it. Without that, a base that
	// an emergency stop has held for a moment would never drive again.
	probePeriod, probeTime, probeRate = 3.0, 0.25, 0.4
)

// poseWatch holds the robot's poses against the commands that it was given, by dead reckoning.
type poseWatch struct {
	last   msg.Pose   // in the path's frame
	trail  []msg.Pose // of the last second, in the odometry frame
	noise  sense.Scatter
	error  float64 // of a pose, on each axis
	jumped float64 // when it last did

	still     msg.Pose // the odometry's, since when it has not moved
	commanded float64  // distance since then
}

// see takes the robot's fix, and the command that it has been obeying for a period.
func (w *poseWatch) see(now float64, l *sense.Localiser, c msg.Command, period float64) {
	t := l.Correction.Inverse().After(l.Pose.Stamped("", "").Transform)
	odom := msg.Pose{Time: l.Pose.Time, Position: t.Translation.Point(), Yaw: t.Rotation.Yaw()}
	surprise := 0.0
	if n := len(w.trail); n > 0 {
		span := odom.Time - w.trail[n-1].Time
		surprise = vec.Dist(Advance(w.trail[n-1], c, span).Position, odom.Position)
		// The commands of a long span are not known, so it allows for them.
		expected := Advance(w.last, c, span)
		if vec.Dist(expected.Position, l.Pose.Position) > jumpDistance+span*span ||
			math.Abs(vec.Wrap(expected.Yaw-l.Pose.Yaw)) > jumpAngle+4*span {
			w.jumped = now
		}
	}
	if n := len(w.trail); n == 0 || odom.Time > w.trail[n-1].Time {
		w.trail = append(w.trail, odom)
	}
	for w.trail[0].Time < odom.Time-1 {
		w.trail = w.trail[1:]
	}
	w.last, w.error = l.Pose, max(l.Error, w.noise.Add(now, surprise))

	w.commanded += math.Hypot(c.X, c.Y) * period
	if w.still.Time == 0 || hasMoved(w.still, odom) {
		w.still, w.commanded = odom, 0
	}
}

func hasMoved(from, to msg.Pose) bool {
	return vec.Dist(from.Position, to.Position) > stir || math.Abs(vec.Wrap(from.Yaw-to.Yaw)) > stir
}

// frozen reports whether poses still come, but do not follow the commands.
func (w *poseWatch) frozen(now, timeout float64) bool {
	return w.commanded > stallDistance && now-w.still.Time > timeout
}

// at returns the robot's pose in the odometry frame at a recent time.
func (w *poseWatch) at(time float64, c msg.Command) msg.Pose {
	i := sort.Search(len(w.trail), func(i int) bool { return w.trail[i].Time >= time })
	if i == 0 || i == len(w.trail) {
		end := w.trail[max(i-1, 0)]
		return Advance(end, c, time-end.Time)
	}
	a, b := w.trail[i-1], w.trail[i]
	f := (time - a.Time) / (b.Time - a.Time)
	return msg.Pose{Time: time, Position: vec.Lerp(a.Position, b.Position, f), Yaw: a.Yaw + f*vec.Wrap(b.Yaw-a.Yaw)}
}

// probe returns the rate of turn some time after an input froze.
func probe(since float64) float64 {
	if math.Mod(since, probePeriod) >= probePeriod-probeTime {
		return probeRate
	}
	return 0
}
