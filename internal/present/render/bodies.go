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
	for _, o := range d.MovingObstacles {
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
	for _, o := range d.MovingObstacles {
		pass, found := d.nearestPass(o)
		if !found {
			continue
		}
		centre, radius := d.view.pixel(pass.at), max(o.Radius*d.view.Scale, leastBody)
		d.labels.avoidMarker(centre, radius)
		d.named(d.caption(o.ID, pass.time), func() {
			d.circle(centre, radius, bodyPaint(faintColour))
			// The robot is drawn too if the pass is so close that the two belong together at a glance.
			if d.Plan.Status.HasTour() && vec.Dist(pass.robot, pass.at) < 2*(o.Radius+pass.radius) {
				d.circle(d.view.pixel(pass.robot), max(pass.radius*d.view.Scale, leastBody), ghostPaint)
			}
		})
	}
}

// pass is a moment at which a moving obstacle is near a robot.
type pass struct {
	time, apart float64
	at, robot   orb.Point
	radius      float64 // the robot's
}

// nearestPass returns when and where a moving obstacle is nearest to any robot. Without a tour, a robot is at its start.
func (d *drawing) nearestPass(o planner.MovingObstacle) (nearest pass, found bool) {
	nearest.apart = math.Inf(1)
	for i, r := range d.Robots {
		path := []planner.Waypoint{{Time: r.StartTime, Position: r.Start}, {Time: r.StartTime + openWindowShown, Position: r.Start}}
		if i < len(d.Plan.Tours) && len(d.Plan.Tours[i].Trajectory) > 1 {
			path = d.Plan.Tours[i].Trajectory
		}
		if p := passBy(o, path); p.apart < nearest.apart {
			nearest, found = p, true
			if r.Space != nil {
				nearest.radius = r.Space.World().Radius
			}
		}
	}
	return nearest, found
}

// passBy returns the nearest pass to one trajectory, which is infinitely far if they share no time.
func passBy(o planner.MovingObstacle, path []planner.Waypoint) pass {
	nearest := pass{apart: math.Inf(1)}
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
			if distance := vec.Dist(w.At(t), robot.At(t)); distance < nearest.apart {
				nearest = pass{time: t, apart: distance, at: w.At(t), robot: robot.At(t)}
			}
		}
	}
	return nearest
}
