package follow

import (
	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/vec"
)

// hearsay is how old, in seconds, another robot's velocity may be: the time to measure it, and two ticks to pass it on.
const hearsay = 0.15

// standingRobots takes the robots that stand out of some bodies, and returns them as obstacles. The predictive controller
// weighs a risk against a delay, so it might stay for good before a gap that the right of way counts on.
func standingRobots(bodies []msg.Body, poseError float64) (rest []msg.Body, standing []sense.Disc) {
	for _, b := range bodies {
		if b.Braking > 0 && vec.Len(b.Velocity) < sense.RobotStands {
			standing = append(standing, sense.Disc{Centre: b.Position, Radius: b.Radius + sense.RobotGap(b.PositionError, poseError)})
		} else {
			rest = append(rest, b)
		}
	}
	return rest, standing
}

// keepsPlace reports whether the robot stands, and is soon due nowhere else on a route, which may be nil. The other robots
// then steer round it or stop, so it need not give way to them, and would break off a dwell or leave a refuge if it did.
func (d *drive) keepsPlace(r *route, now float64) bool {
	const soon, near = 1.0, 0.4 // seconds; metres, as the usual capture_radius
	return vec.Len(d.velocity) < 2*sense.RobotStands && (r == nil || vec.Dist(d.position, r.at(r.distanceAt(now+soon))) < near)
}

// fromStanding returns the distance from a segment to the nearest robot that stands, up to a limit.
func (d *drive) fromStanding(a, b orb.Point, limit float64) float64 {
	for _, r := range d.standing {
		limit = min(limit, stretch{a, b}.from(r.Centre)-r.Radius)
	}
	return limit
}

// stretch is a segment. A robot that brakes stays on its braking stretch, from where it is to where it would come to rest.
// So robots that each keep their own stretch clear of the others' never touch, whatever else they do.
type stretch [2]orb.Point

// brakingStretch returns the robot's, if it obeys a command for a period first.
func (d *drive) brakingStretch(c msg.Command) stretch {
	next := Advance(msg.Pose{Position: d.position, Yaw: d.yaw}, c, d.period)
	v := vec.Rotate(orb.Point{c.X, c.Y}, next.Yaw)
	return stretch{next.Position, vec.Step(next.Position, v, vec.Len(v)/(2*d.MaxAccel)+d.period)}
}

// clearOfRobots reports whether a stretch keeps clear of every other robot's or, if one is too near already, comes
// no nearer than braking would.
func (d *drive) clearOfRobots(own stretch) bool {
	for _, b := range d.bodies {
		if b.Braking == 0 {
			continue
		}
		speed := vec.Len(b.Velocity)
		theirs := stretch{b.Position, vec.Step(b.Position, b.Velocity, speed/(2*b.Braking)+hearsay)}
		// Unheard, it may also have begun to swerve.
		need := d.RobotRadius + b.Radius + sense.RobotGap(b.PositionError, d.poseError) + hearsay*speed/2
		if gap := own.distance(theirs); gap < need && (gap == 0 || gap < d.brakingStretch(d.brake()).distance(theirs)-rounding) {
			return false
		}
	}
	return true
}

func (s stretch) distance(o stretch) float64 {
	if s.straddles(o) && o.straddles(s) {
		return 0
	}
	return min(s.from(o[0]), s.from(o[1]), o.from(s[0]), o.from(s[1]))
}

// straddles reports whether the ends of s lie on either side of o's line.
func (s stretch) straddles(o stretch) bool {
	along := vec.Sub(o[1], o[0])
	return vec.Cross(along, vec.Sub(s[0], o[0]))*vec.Cross(along, vec.Sub(s[1], o[0])) < 0
}

func (s stretch) from(p orb.Point) float64 {
	return vec.Dist(p, vec.Lerp(s[0], s[1], vec.Project(p, s[0], s[1])))
}
