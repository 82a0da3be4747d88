package follow

import (
	"cmp"
	"fmt"
	"math"
	"sort"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// Distances, in metres.
const (
	// straight is how far a pose may lie from steady motion and still not be a corner.
	straight = 1e-5
	// reached is how near the robot must come to a place where the path waits or turns back, and
	// arrived how near to the path's end.
	reached, arrived = 0.15, 0.05
	// searchAhead is how far along the path the robot is looked for in one step.
	searchAhead = 1.0
	// graze is how far a path may cut into the robot's radius without counting as blocked.
	graze = 0.01
	// maxEscape is the longest stretch at either end that may lie too near to an obstacle.
	maxEscape = 2.0
)

// route is a path reduced to its corners, and the robot's progress along it.
type route struct {
	frame  string
	points []corner
	speed  float64 // its greatest
	// progress is the distance along the route that the robot has covered. It never decreases.
	progress float64
	// stop is the index of the next corner that may not be cut: one where the route waits, turns back or ends.
	stop int
}

type corner struct {
	msg.Pose
	distance float64 // along the route
}

// newRoute returns nil for an empty path.
func newRoute(p msg.Path) (*route, error) {
	if len(p.Poses) == 0 {
		return nil, nil
	}
	const shortest = 0.01 // seconds: over less, the rounding of stamps makes up a speed
	r := &route{frame: cmp.Or(tf.Name(p.Frame), "map")}
	for i, pose := range p.Poses {
		switch {
		case !msg.Lift(pose.Position).Finite() || !(pose.Time > 0 && pose.Time < math.Inf(1)):
			return nil, fmt.Errorf("pose %d of the path has the position %v and the stamp %g; each needs a place and the time to be there", i, pose.Position, pose.Time)
		case i > 0 && pose.Time < p.Poses[i-1].Time:
			return nil, fmt.Errorf("pose %d of the path is stamped before the one before it", i)
		case i == 0:
			r.points = []corner{{Pose: pose}}
			continue
		}
		last := r.points[len(r.points)-1]
		if i+1 < len(p.Poses) {
			next := p.Poses[i+1]
			if vec.Dist(pose.Position, vec.Lerp(last.Position, next.Position, (pose.Time-last.Time)/(next.Time-last.Time))) < straight {
				continue
			}
		}
		if span := pose.Time - last.Time; span > shortest {
			r.speed = max(r.speed, vec.Dist(last.Position, pose.Position)/span)
		}
		r.points = append(r.points, corner{pose, last.distance + vec.Dist(last.Position, pose.Position)})
	}
	r.stop = r.stopFrom(0)
	return r, nil
}

func (r *route) length() float64 { return r.points[len(r.points)-1].distance }

// between returns the corners around a value of a key that never decreases, and the fraction of the way.
func (r *route) between(key func(corner) float64, value float64) (a, b corner, f float64) {
	i := sort.Search(len(r.points), func(i int) bool { return key(r.points[i]) > value })
	a, b = r.points[max(i-1, 0)], r.points[min(i, len(r.points)-1)]
	if key(a) < key(b) {
		f = (value - key(a)) / (key(b) - key(a))
	}
	return a, b, f
}

// at returns the point at a distance along the route.
func (r *route) at(distance float64) orb.Point {
	a, b, f := r.between(func(c corner) float64 { return c.distance }, distance)
	return vec.Lerp(a.Position, b.Position, f)
}

// distanceAt returns how far along the route the robot should be at a time.
func (r *route) distanceAt(time float64) float64 {
	a, b, f := r.between(func(c corner) float64 { return c.Time }, time)
	return a.distance + f*(b.distance-a.distance)
}

// waited reports whether the route comes to corner i by waiting there.
func (r *route) waited(i int) bool {
	return i > 0 && r.points[i].distance-r.points[i-1].distance < straight
}

// stopFrom returns the first stop point at or after an index. The stop point of a wait is its end.
func (r *route) stopFrom(i int) int {
	for ; i < len(r.points)-1; i++ {
		if r.waited(i) || i > 0 && !r.waited(i+1) &&
			vec.Dot(vec.Sub(r.points[i].Position, r.points[i-1].Position), vec.Sub(r.points[i+1].Position, r.points[i].Position)) < 0 {
			break
		}
	}
	return min(i, len(r.points)-1)
}

// holds reports whether the robot must be at rest at the stop point if it gets there at a time.
func (r *route) holds(time float64) bool {
	return r.stop == len(r.points)-1 || r.waited(r.stop) && time < r.points[r.stop].Time
}

// track moves the progress on to where the robot is, and returns the robot's distance from there.
func (r *route) track(robot orb.Point, now float64) float64 {
	off := vec.Dist(robot, r.at(r.progress))
	from, to := r.progress, min(r.progress+searchAhead+off, r.points[r.stop].distance)
	for i := sort.Search(len(r.points), func(i int) bool { return r.points[i].distance > from }); from < to; i++ {
		until := min(r.points[i].distance, to)
		a, b := r.at(from), r.at(until)
		f := vec.Project(robot, a, b)
		if d := vec.Dist(robot, vec.Lerp(a, b, f)); d < off {
			off, r.progress = d, from+f*(until-from)
		}
		from = until
	}
	for !r.holds(now) && r.points[r.stop].distance-r.progress <= reached {
		r.progress, r.stop = r.points[r.stop].distance, r.stopFrom(r.stop+1)
	}
	return off
}

// skipTo drops the route up to a time, when the meeting that it led to is over.
func (r *route) skipTo(time float64) {
	r.progress = max(r.progress, r.distanceAt(time))
	for r.stop < len(r.points)-1 && r.points[r.stop].Time <= time+1e-6 {
		r.stop = r.stopFrom(r.stop + 1)
	}
	r.progress = min(r.progress, r.points[r.stop].distance)
}

// done reports whether the robot is at the route's end, with no wait left.
func (r *route) done(robot orb.Point, now float64) bool {
	last := len(r.points) - 1
	return r.stop == last && r.length()-r.progress <= reached && vec.Dist(robot, r.points[last].Position) <= arrived &&
		(!r.waited(last) || now >= r.points[last].Time)
}

// blockedIn reports whether the rest of the route cuts into an obstacle or the radius around it. Where it
// escapes from its start, and into its end, it need keep only half the room that those have from what is solid.
func (r *route) blockedIn(w space.World) bool {
	cuts := func(measure func(a, b orb.Point, limit float64) float64, from, to, need float64) bool {
		from = max(from, r.progress)
		for i := sort.Search(len(r.points), func(i int) bool { return r.points[i].distance > from }); from < to; i++ {
			until := min(r.points[i].distance, to)
			a, b := r.at(from), r.at(until)
			if need > graze && measure(a, b, need) < need-graze || need <= graze && enters(measure, a, b) {
				return true
			}
			from = until
		}
		return false
	}
	// escape returns how far from an end the route is first free, and the room to keep until there.
	escape := func(end, direction float64) (length, need float64) {
		p := r.at(end)
		need = w.SolidClearance(p, p, w.Radius) / 2
		for ; length < min(maxEscape, r.length()); length += graze {
			if p = r.at(end + direction*length); w.Clearance(p, p, w.Radius+graze) > max(w.Radius-graze/2, 0) {
				break
			}
		}
		return min(length, r.length()), need
	}
	out, outNeed := escape(0, 1)
	in, inNeed := escape(r.length(), -1)
	return cuts(w.SolidClearance, 0, out, outNeed) || cuts(w.Clearance, out, r.length()-in, w.Radius) ||
		cuts(w.SolidClearance, r.length()-in, r.length(), inNeed)
}
