package follow

import (
	"math"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
)

const (
	// The robot aims at the point of the path that lies lookaheadTime seconds ahead, but at least minLookahead metres.
	lookaheadTime, minLookahead = 0.6, 0.3
	// catchUpTime is the time in which a lag behind the path's stamps would be made up, in seconds.
	catchUpTime = 0.7
	// bendSpan is the length, in metres, over which a bend of the path is measured and rounded.
	bendSpan = 0.4
)

// along returns how to follow the route to its stamps, no farther than the distance end. It is pure
// pursuit with an adaptive lookahead, regulated by the lag behind the stamps and by the bends ahead.
func (d *drive) along(r *route, end, now float64) setpoint {
	stop := r.points[r.stop].distance
	limit := max(min(end, stop), r.progress)
	lookahead := d.lookaheadOn(r, limit)

	// The speed that would put the robot on time a moment from now.
	off := vec.Dist(d.position, r.at(r.progress))
	speed := (r.distanceAt(now+catchUpTime) - r.progress + off) / catchUpTime
	if end <= stop || r.holds(now+(stop-r.progress)/d.MaxSpeed) {
		speed = min(speed, d.slowing(0, max(limit-r.progress, vec.Dist(d.position, r.at(limit)))))
	}
	reach := d.MaxSpeed * d.MaxSpeed / (2 * braking * d.MaxAccel)
	for ahead := 0.0; ahead <= reach && r.progress+ahead < r.length(); ahead += max(bendSpan/4, reach/50) {
		speed = min(speed, d.slowing(d.bendSpeed(r, r.progress+ahead), ahead))
	}
	return setpoint{lookahead: lookahead, speed: max(speed, 0)}
}

// bendSpeed returns how fast the robot can round the route at a distance along it.
func (d *drive) bendSpeed(r *route, distance float64) float64 {
	at := r.at(distance)
	in, out := vec.Sub(at, r.at(distance-bendSpan)), vec.Sub(r.at(distance+bendSpan), at)
	if min(vec.Len(in), vec.Len(out)) < arrived {
		return d.MaxSpeed
	}
	radius := bendSpan / math.Abs(vec.Wrap(vec.Angle(out)-vec.Angle(in)))
	if d.Drive == Differential {
		return min(d.MaxTurnRate*radius, d.MaxSpeed)
	}
	return min(math.Sqrt(d.MaxAccel*radius), d.MaxSpeed)
}

// lookaheadOn returns the farthest point ahead on the route, up to a limit, that the robot can drive straight to.
func (d *drive) lookaheadOn(r *route, limit float64) orb.Point {
	look := max(minLookahead, lookaheadTime*vec.Len(d.velocity))
	for _, share := range []float64{1, 0.75, 0.5, 0.25} {
		distance := min(r.progress+share*look, limit)
		lookahead := r.at(distance)
		if distance < r.length() {
			lookahead, _ = d.eased(lookahead)
		}
		if d.clear(d.position, lookahead, wallMargin/2) {
			return lookahead
		}
	}
	// A corner hides the route ahead: get clear of it.
	if away, _ := d.eased(d.position); away != d.position {
		return away
	}
	back, _ := d.eased(r.at(r.progress))
	return back
}

// fitMargin narrows the margin to what the route just ahead allows, as in a door.
func (d *drive) fitMargin(r *route) {
	const spacing = 0.15 // metres
	if d.preferred == wallMargin {
		return
	}
	for ahead := 0.0; ahead <= minLookahead+lookaheadTime*vec.Len(d.velocity)+spacing; ahead += spacing {
		p := r.at(r.progress + ahead)
		room := d.clearance(p, p, d.RobotRadius+d.preferred+2*wallMargin)
		if r.progress+ahead < r.length() {
			_, room = d.eased(p)
		}
		d.margin = min(d.margin, max(room-d.RobotRadius-2*wallMargin, wallMargin))
	}
}

// eased moves a point away from an obstacle that it grazes, as a path does that was planned with no more
// than the robot's own radius, by hill climbing. It returns the clearance there too.
func (d *drive) eased(p orb.Point) (orb.Point, float64) {
	const nudge, directions = 4 * wallMargin, 8
	enough := d.RobotRadius + d.preferred + 2*wallMargin
	// Inside a costmap's inscribed zone, the way out is away from what is solid.
	height := func(q orb.Point) float64 {
		if clearance := d.clearance(q, q, enough+nudge); clearance > 0 || d.coarseness == 0 {
			return d.fromStanding(q, q, clearance)
		}
		return min(d.solidClearance(q, q, 1), 1) - 1
	}
	best, most := p, height(p)
	climbs := int(math.Ceil((d.preferred + 2*wallMargin) / nudge))
	if len(d.points)+len(d.standing) > 0 {
		climbs += 3 // there may be more than the path was planned for
	}
	for ; climbs > 0 && most < enough; climbs-- {
		from := best
		for i := range directions {
			q := vec.Add(from, vec.Rotate(orb.Point{nudge, 0}, 2*math.Pi*float64(i)/directions))
			if h := height(q); h > most {
				best, most = q, h
			}
		}
		if best == from {
			break
		}
	}
	return best, most
}
