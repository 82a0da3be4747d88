package follow

import (
	"cmp"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/follow/mpc"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
)

// offPathMargin is kept from walls, in metres, wherever the robot leaves its path. It stands for what the
// planner's robot_radius adds to the follower's.
const offPathMargin = 0.04

// bodiesAt returns the bodies as they are expected at a time, or none if the planner is silent.
func (f *Follower) bodiesAt(time float64) []msg.Body {
	if !f.planner.alive(f.now, f.params.PlannerTimeout) || tf.Name(f.planner.Frame) != f.frame {
		return nil
	}
	bodies := slices.Clone(f.planner.Bodies)
	for i, b := range bodies {
		bodies[i].Position = vec.Step(b.Position, b.Velocity, time-f.planner.Time)
		bodies[i].Age += max(time-f.planner.Time, 0)
	}
	return bodies
}

func (f *Follower) entrancesNear(d *drive) []mpc.Entrance {
	if tf.Name(f.doors.frame) != f.frame {
		return nil
	}
	return f.doors.near(d.position, new(d.robot()).EntranceRange())
}

// fromNow returns meetings as they are expected now, with times from now.
func (f *Follower) fromNow(meetings []msg.Rendezvous) []msg.Rendezvous {
	meetings = slices.Clone(meetings)
	for i := range meetings {
		r := &meetings[i]
		r.Position = vec.Step(r.Position, r.Velocity, f.now-f.planner.Time)
		r.Time, r.Earliest = r.Time-f.now, r.Earliest-f.now
		if r.Latest != 0 {
			r.Latest = cmp.Or(r.Latest-f.now, -1)
		}
	}
	return meetings
}

// goals returns the next visits, with times from now, if the first is near, due and in sight. Until then the
// path leads there better. A point is left to pure pursuit too, unless it is soon to leave the tracker's view.
func (f *Follower) goals(d *drive) []msg.Rendezvous {
	const near = 4.0 // seconds of driving
	g := &f.planner
	if !g.guided || !g.alive(f.now, f.params.PlannerTimeout) || len(g.Next) == 0 || g.Next[0].Reach == 0 && g.Next[0].Latest == 0 {
		return nil
	}
	goals := f.fromNow(g.Next)
	first := goals[0]
	gap := vec.Dist(d.position, first.Position) - first.MeetingRadius
	if gap > max(d.ApproachDistance, near*d.MaxSpeed) || first.Earliest > near || gap > 0 && first.Time > 2*near {
		return nil
	}
	within := vec.Step(d.position, vec.Unit(vec.Sub(first.Position, d.position)), max(gap, 0))
	body := sense.Disc{Centre: first.Position}
	if i := slices.IndexFunc(g.Bodies, func(b msg.Body) bool { return b.ID == first.Target }); i >= 0 {
		body.Radius = g.Bodies[i].Radius
	}
	if !d.clear(d.position, within, 0) || d.Hides(d.world, within, body) {
		return nil
	}
	return goals
}

// ahead is a route as the predictive controller reads it: from the robot's progress, and no farther than end.
type ahead struct {
	*route
	now, end float64
}

func (a ahead) At(distance float64) orb.Point { return a.at(min(a.progress+distance, a.end)) }

func (a ahead) Due(seconds float64) float64 {
	return max(min(a.distanceAt(a.now+seconds), a.end)-a.progress, 0)
}

// predict returns the setpoint that the predictive controller chooses, or nil to stop. The route may be nil.
func (f *Follower) predict(d *drive, r *route, end float64, bodies []msg.Body, goals []msg.Rendezvous, usual func() setpoint) *setpoint {
	scene := mpc.Scene{
		Robot: d.robot(), Position: d.position, Velocity: d.velocity, Yaw: d.yaw,
		Period: d.period, PoseError: f.poses.error, Bodies: bodies, Entrances: f.entrancesNear(d), Goals: goals, Passing: f.fromNow(f.planner.Passing),
		Room: func(p orb.Point) float64 {
			return d.fromStanding(p, p, d.distance(p)) - d.RobotRadius - d.margin - offPathMargin
		},
	}
	if r != nil {
		scene.Path = ahead{r, f.now, max(end, r.progress)}
	}
	switch choice := f.controller.Choose(scene); {
	case choice.OnPath > 0:
		s := usual()
		s.speed = choice.OnPath * min(s.speed, d.MaxSpeed)
		return &s
	case choice.Velocity == orb.Point{} && r == nil && len(goals) == 0:
		return nil
	default:
		return &setpoint{lookahead: vec.Add(d.position, choice.Velocity), speed: vec.Len(choice.Velocity), predicted: true, reverse: choice.Reverse}
	}
}
