package render

import (
	"math"
	"sort"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
	"mtvg/planner"
)

// leastBody is the radius, in pixels, at which a body still shows, and at which a target without one is drawn.
const leastBody = 3.0

var (
	wayPaint   = paint{stroke: faintColour, width: 1.2, dashed: true}
	ghostPaint = paint{fill: paperColour, stroke: inkColour, width: 1.5}
)

func bodyPaint(colour string) paint { return paint{fill: tint(colour), stroke: colour, width: 1.5} }

func reachPaint(colour string) paint { return paint{stroke: colour, width: 1, dashed: true} }

// bodies draws each target that has a size or a reach, where it is met.
func (d *drawing) bodies(markers []marker) {
	for _, m := range markers {
		if m.target.Reach == 0 && m.target.Radius == 0 {
			continue
		}
		radius := max(m.target.Radius*d.view.Scale, leastBody)
		d.labels.avoidMarker(m.targetAt, radius)
		d.named(m.label, func() {
			d.circle(m.targetAt, m.target.Reach*d.view.Scale, reachPaint(m.colour))
			d.circle(m.targetAt, radius, bodyPaint(m.colour))
		})
	}
}

// movingObstacles draws the ground that each sweeps, and it and the robot at the moment when they are nearest.
func (d *drawing) movingObstacles() {
	for _, o := range d.problem.MovingObstacles {
		radius := max(o.Radius*d.view.Scale, leastBody)
		var swept []orb.LineString
		for _, w := range o.Windows {
			if a, b, found := d.visible(w); found && a != b {
				swept = append(swept, orb.LineString{a, b})
			}
		}
		d.named(o.ID, func() {
			d.lines(swept, paint{stroke: faintColour, width: 2 * radius, fade: 0.88})
			d.windows(o.Windows, wayPaint)
		})
	}
	for _, o := range d.problem.MovingObstacles {
		time, at, found := d.nearestPass(o)
		if !found {
			continue
		}
		centre, radius := d.view.pixel(at), max(o.Radius*d.view.Scale, leastBody)
		d.labels.avoidMarker(centre, radius)
		d.named(d.caption(o.ID, time), func() {
			d.circle(centre, radius, bodyPaint(faintColour))
			// The robot is drawn too if the pass is so close that the two belong together at a glance.
			if robot := d.plan.At(time); d.plan.Status.HasTour() && vec.Dist(robot, at) < 2*(o.Radius+d.world.Radius) {
				d.circle(d.view.pixel(robot), max(d.world.Radius*d.view.Scale, leastBody), ghostPaint)
			}
		})
	}
}

// nearestPass returns when and where a moving obstacle is nearest to the robot. Without a tour, the robot is at its start.
func (d *drawing) nearestPass(o planner.MovingObstacle) (time float64, at orb.Point, found bool) {
	path := d.plan.Trajectory
	if len(path) < 2 {
		start := planner.Waypoint{Time: d.problem.StartTime, Position: d.problem.Start}
		path = []planner.Waypoint{start, {Time: start.Time + openWindowShown, Position: start.Position}}
	}
	least := math.Inf(1)
	for _, w := range o.Windows {
		first := sort.Search(len(path), func(i int) bool { return path[i].Time >= w.Start })
		for i := max(first, 1); i < len(path) && path[i-1].Time <= w.End; i++ {
			a, b := path[i-1], path[i]
			robot := planner.Window{Start: a.Time, Position: a.Position}
			if b.Time > a.Time {
				robot.Velocity = vec.Scale(vec.Sub(b.Position, a.Position), 1/(b.Time-a.Time))
			}
			t := max(a.Time, w.Start)
			if closing := vec.Sub(robot.Velocity, w.Velocity); closing != (orb.Point{}) {
				t += max(vec.Dot(vec.Sub(w.At(t), robot.At(t)), closing)/vec.Dot(closing, closing), 0)
				t = min(t, b.Time, w.End)
			}
			if distance := vec.Dist(w.At(t), robot.At(t)); distance < least {
				least, time, at, found = distance, t, w.At(t), true
			}
		}
	}
	return time, at, found
}
