package follow

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/lidar"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
)

// Times, in seconds.
const (
	// maxPeriod bounds the time that one command is taken to last.
	maxPeriod = 0.5
	// targetTimeout is the age at which a next target is no longer trusted.
	targetTimeout = 0.5
	// restTime is for how long zero commands are sent before the follower falls silent.
	restTime = 0.5
)

// stillSteps is how many steps in a row at one time show that the clock has stopped.
const stillSteps = 2

// Status says what a Follower is doing, or why it has stopped.
type Status struct {
	Level   msg.Level
	Message string
	// Idle is true once the robot has been stopped and there is nothing to follow, so that the
	// command need not be sent and others may drive.
	Idle bool

	frozen bool // an input seems to be
}

var noPath = Status{Message: "There is no path to follow."}

func stopped(format string, args ...any) Status {
	return Status{Level: msg.Warn, Message: "Stopped: " + fmt.Sprintf(format, args...)}
}

// Step returns the command for the time until the next Step. Call it at Params.Rate.
func (f *Follower) Step(now float64) (msg.Command, Status) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !(now >= 0 && now < math.Inf(1)) {
		now = f.now
	}
	if tf.JumpedBack(f.now, now) {
		f.robot.Rewind()
		f.route, f.target, f.last, f.now, f.moved = nil, msg.NextTarget{}, msg.Command{}, 0, now
		f.planner, f.poses, f.scanner = heartbeat{}, poseWatch{}, scanner{changed: true}
	}
	period := min(max(now-f.now, 0), maxPeriod)
	if f.now == 0 {
		period = 1 / f.params.Rate
	}
	f.now = max(f.now, now)
	f.sameTime++
	if period > 0 {
		f.sameTime = 0
	}
	if f.sameTime >= stillSteps && (f.route != nil || f.last != msg.Command{}) {
		f.last = msg.Command{} // without time there is no ramp
		return f.last, stopped("the clock stands still.")
	}

	d := drive{Params: f.params, surroundings: &f.around, period: period, last: f.last}
	want, status := f.decide(&d)
	if want == nil {
		f.last = d.brake()
	} else {
		f.last = d.towards(*want)
	}
	if !status.frozen {
		f.thawed = f.now
	} else if f.last == (msg.Command{}) {
		f.last.Turn = probe(f.now - f.thawed)
	}
	if want != nil || d.last != (msg.Command{}) || f.last != (msg.Command{}) {
		f.moved = now
	}
	status.Idle = want == nil && (f.moved == 0 || now-f.moved > restTime)
	return f.last, status
}

// decide locates the robot in d, and returns how it should move, or nil if it should stop.
func (f *Follower) decide(d *drive) (*setpoint, Status) {
	g := &f.planner
	givesWay := g.GiveWay && len(g.Bodies) > 0 && g.alive(f.now, f.params.PlannerTimeout)
	switch {
	case f.route != nil:
		f.setFrame(f.route.frame)
	case givesWay:
		f.setFrame(tf.Name(g.Frame))
	default:
		f.poses, f.frame = poseWatch{noise: f.poses.noise}, cmp.Or(f.frame, f.maps.Frame())
		f.watchIdly()
		return nil, noPath
	}
	d.bodies = f.bodiesAt(f.now)
	bodies, standing := standingRobots(d.bodies, f.poses.error)
	d.standing = standing
	if status, failed := f.checkInputs(d); failed {
		return nil, status
	}
	var goals []msg.Rendezvous
	r, status := f.usableRoute(d)
	if d.keepsPlace(r, f.now) {
		bodies = slices.DeleteFunc(bodies, func(b msg.Body) bool { return b.Braking > 0 })
	}
	if r == nil {
		if !givesWay {
			return nil, status
		}
		if f.route == nil {
			goals = f.goals(d) // a dwell goes on while a replan fails
		}
		want := f.predict(d, nil, 0, bodies, goals, nil)
		if want != nil {
			status = Status{Message: "Giving way."}
		}
		return want, status
	}

	d.fitMargin(r)
	end, t := r.length(), f.target
	usual := func() setpoint { return d.along(r, end, f.now) }
	if t.ID != "" && f.now-t.Time <= targetTimeout {
		end = r.distanceAt(t.MeetTime + t.Dwell)
		t.Position = vec.Step(t.Position, t.Velocity, f.now-t.Time)
		if goals = f.goals(d); len(goals) > 0 {
			status.Message = fmt.Sprintf("Coming alongside %q.", t.ID)
		} else if s, ok := d.closeIn(t, r, f.now); ok && !f.hasReach(t.ID) {
			usual, status.Message = func() setpoint { return s }, fmt.Sprintf("Closing in on %q.", t.ID)
		}
	} else if r.done(d.position, f.now) && vec.Len(d.velocity) <= f.params.MaxAccel*maxPeriod/2 {
		f.route = nil
		return nil, noPath
	}
	if len(bodies) == 0 && len(goals) == 0 && len(f.entrancesNear(d)) == 0 {
		return new(usual()), status
	}
	return f.predict(d, r, end, bodies, goals, usual), status
}

func (f *Follower) hasReach(id string) bool {
	return slices.ContainsFunc(f.planner.Next, func(r msg.Rendezvous) bool { return r.Target == id && r.Reach > 0 })
}

// setFrame names the frame in which the robot is driven. What was seen in another is dropped.
func (f *Follower) setFrame(frame string) {
	if frame != f.frame {
		f.frame, f.poses = frame, poseWatch{}
		f.scanner.memory, f.scanner.changed, f.scanner.placed = lidar.Memory{}, true, false
	}
}

// watchIdly keeps up the memory of obstacles while there is no path, since one of them may be why.
func (f *Follower) watchIdly() {
	if f.params.UseScan && f.frame != "" && f.robot.Update(f.now, f.frame, f.params.Mount) == nil {
		f.poses.see(f.now, &f.robot, f.last, 0)
		_ = f.look() // a robot that stands may be blind
	}
}

// checkInputs locates the robot in d, unless an input that driving depends on has failed.
func (f *Follower) checkInputs(d *drive) (status Status, failed bool) {
	p, g := f.params, &f.planner
	if f.route != nil {
		if err := tf.CheckClock(f.now, f.route.points[0].Time); err != nil {
			return stopped("the path is ignored, since %v.", err), true
		}
	}
	alive := g.alive(f.now, p.PlannerTimeout)
	switch frame := f.maps.Frame(); {
	case frame != "" && frame != f.frame:
		return stopped("the path is in the frame %q, and the map in %q. Give the planner and the follower the same map.", f.frame, frame), true
	case !f.maps.Known() && f.mapFault != nil:
		return stopped("the only map that has come is broken: %v.", f.mapFault), true
	case !f.maps.Known() && alive && g.UsesMap && len(g.Bodies) > 0:
		return stopped("the planner has a map and the follower has none, so it cannot swerve. Give both the same map."), true
	case f.route != nil && g.orphaned(f.now, p.PlannerTimeout):
		return stopped("the planner has been silent for more than planner_timeout. Check that it runs, and that the clocks agree."), true
	case alive && g.Hold != "":
		return stopped("%s.", g.Hold), true
	}
	if err := f.robot.Update(f.now, f.frame, p.Mount); err != nil {
		return stopped("the robot has no fresh pose in the frame %q. Check its localisation, robot_frame and the topic odom.", f.frame), true
	}
	f.poses.see(f.now, &f.robot, f.last, d.period)
	if p.UseScan {
		if err := f.look(); err != nil {
			return stopped("%v.", err), true
		}
	}
	switch {
	case f.poses.jumped != 0 && f.now-f.poses.jumped <= p.PoseTimeout+p.MaxSpeed/p.MaxAccel:
		return stopped("the robot's pose has jumped. It drives on once the pose is steady."), true
	case f.poses.frozen(f.now, p.PoseTimeout):
		status = stopped("the robot's pose does not follow the commands. Its odometry is frozen, or its base is held.")
	case p.UseScan && f.scanFrozen():
		status = stopped("the scans stay the same while the robot moves. Check the lidar.")
	default:
		d.locate(f.robot.Pose, f.now, f.poses.error)
		return status, false
	}
	status.frozen = true
	return status, true
}

// usableRoute returns the route, or nil and why it cannot be followed.
func (f *Follower) usableRoute(d *drive) (*route, Status) {
	r := f.route
	if r == nil {
		return nil, noPath
	}
	if !f.checked {
		f.checked, f.blocked = true, r.blockedIn(d.world)
	}
	switch {
	case f.blocked:
		return nil, stopped("the path is blocked on the map, or passes nearer to an obstacle than robot_radius.")
	case r.track(d.position, f.now) > f.params.MaxPathError:
		return nil, stopped("the robot is more than max_path_error from the path. Ask for a new plan.")
	case r.speed > 1.01*f.params.MaxSpeed:
		return r, Status{Level: msg.Warn, Message: "The path is faster than the follower's max_speed, so the robot will be late. Lower the planner's max_speed."}
	}
	return r, Status{Message: "Following the path."}
}
