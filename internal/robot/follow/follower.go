package follow

import (
	"fmt"
	"sync"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/robot/sense/tf"
	"mtvg/internal/vec"
	"mtvg/planner/space"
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

// Status says what a Follower is doing, or why it has stopped.
type Status struct {
	Level   msg.Level
	Message string
	// Idle is true once the robot has been stopped and there is nothing to follow, so that the
	// command need not be sent and others may drive.
	Idle bool
}

// Follower drives a robot along a timed path. It is safe for concurrent use. It takes the robot to
// obey each command, and so needs no measured velocity.
type Follower struct {
	mu     sync.Mutex
	params Params
	robot  sense.Localiser
	maps   sense.Map
	world  space.World

	route   *route // nil if there is nothing to follow
	checked bool   // whether blocked is up to date
	blocked bool
	target  msg.NextTarget

	now, moved float64 // of the last step, and of the last one that was not at rest
	last       msg.Command
}

// New returns a Follower, or an error that gives the range of a parameter that is outside it.
func New(p Params) (*Follower, error) {
	f := &Follower{}
	if err := f.SetParams(p); err != nil {
		return nil, err
	}
	return f, nil
}

// SetParams replaces the parameters, unless one is out of its range.
func (f *Follower) SetParams(p Params) error {
	if err := p.Table().Check(); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.params = p
	f.shapeWorld()
	return nil
}

// SetMap takes a whole map, and keeps its Data. A broken one leaves the last in place. Without a map,
// the follower knows of no walls.
func (f *Follower) SetMap(m occupancy.Map) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.mapTaken(f.maps.Set(m))
}

// PatchMap changes a part of the map.
func (f *Follower) PatchMap(p occupancy.Patch) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.mapTaken(f.maps.Patch(p))
}

// SetWorld takes obstacles that need not be a grid, in place of a map.
func (f *Follower) SetWorld(w space.World) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.maps.SetWorld(w)
	f.shapeWorld()
}

func (f *Follower) mapTaken(changed bool, err error) error {
	if changed {
		f.shapeWorld()
	}
	return err
}

func (f *Follower) shapeWorld() { f.world, f.checked = f.maps.World(f.params.Shape), false }

// AddTransforms takes the content of a message on /tf or /tf_static.
func (f *Follower) AddTransforms(now float64, static bool, transforms ...msg.Stamped) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.robot.Add(now, static, transforms...)
}

// SetOdometry takes the robot's pose in the frame pose.Parent, for use while tf does not have it.
func (f *Follower) SetOdometry(now float64, pose msg.Stamped) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.robot.SetOdometry(now, pose)
}

// SetPath replaces the path. An empty one stops the robot, and so does a broken one.
func (f *Follower) SetPath(p msg.Path) (err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.route, err = newRoute(p)
	f.target, f.checked = msg.NextTarget{}, false
	return err
}

// SetNextTarget takes the live estimate of the target that the path meets next.
func (f *Follower) SetNextTarget(t msg.NextTarget) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !msg.Lift(t.Position).Finite() || !msg.Lift(t.Velocity).Finite() || !(msg.Vector{t.MeetTime, t.Dwell, t.CaptureRadius}).Finite() {
		return
	}
	// A meeting is over before the robot reaches its point on the path, so the rest of the way there is dropped.
	if r, old := f.route, f.target; r != nil && old.ID != "" && old.ID != t.ID &&
		r.distanceAt(old.MeetTime)-r.progress <= f.params.ApproachDistance {
		r.skipTo(old.MeetTime + old.Dwell)
	}
	f.target = t
}

// Step returns the command for the time until the next Step. Call it at Params.Rate.
func (f *Follower) Step(now float64) (msg.Command, Status) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if tf.JumpedBack(f.now, now) {
		f.robot.Rewind()
		f.route, f.target, f.last, f.now, f.moved = nil, msg.NextTarget{}, msg.Command{}, 0, now
	}
	period := min(max(now-f.now, 0), maxPeriod)
	if f.now == 0 {
		period = 1 / f.params.Rate
	}
	f.now = max(f.now, now)

	d := drive{Params: f.params, world: f.world, period: period, last: f.last}
	setpoint, status := f.steer(&d)
	if setpoint == nil {
		f.last = d.brake()
	} else {
		f.last = d.towards(*setpoint)
	}
	if setpoint != nil || d.last != (msg.Command{}) {
		f.moved = now
	}
	status.Idle = setpoint == nil && (f.moved == 0 || now-f.moved > restTime)
	return f.last, status
}

// steer locates the robot in d, and returns the velocity that it should have, or nil if it should stop.
func (f *Follower) steer(d *drive) (*setpoint, Status) {
	stop := func(format string, args ...any) (*setpoint, Status) {
		return nil, Status{Level: msg.Warn, Message: "Stopped: " + fmt.Sprintf(format, args...)}
	}
	r := f.route
	if r == nil {
		return nil, Status{Message: "There is no path to follow."}
	}
	if err := tf.CheckClock(f.now, r.points[0].Time); err != nil {
		return stop("the path is ignored, since %v.", err)
	}
	if frame := f.maps.Frame(); frame != "" && frame != r.frame {
		return stop("the path is in the frame %q, and the map in %q. Give the planner and the follower the same map.", r.frame, frame)
	}
	if err := f.robot.Update(f.now, r.frame, f.params.Mount); err != nil {
		return stop("the robot has no fresh pose in the frame %q. Check its localisation, robot_frame and the topic odom.", r.frame)
	}
	d.locate(f.robot.Pose, f.now)
	if !f.checked {
		f.checked, f.blocked = true, r.blockedIn(f.world)
	}
	if f.blocked {
		return stop("the path is blocked on the map, or passes nearer to an obstacle than robot_radius.")
	}
	if r.track(d.position, f.now) > f.params.MaxPathError {
		return stop("the robot is more than max_path_error from the path. Ask for a new plan.")
	}

	end := r.length()
	if t := f.target; t.ID != "" && f.now-t.Time <= targetTimeout {
		t.Position = vec.Step(t.Position, t.Velocity, f.now-t.Time)
		if w, ok := d.closeIn(t, r, f.now); ok {
			return &w, Status{Message: fmt.Sprintf("Closing in on %q.", t.ID)}
		}
		end = r.distanceAt(t.MeetTime + t.Dwell)
	} else if r.done(d.position, f.now) && vec.Len(d.velocity) <= f.params.MaxAccel*maxPeriod/2 {
		f.route = nil
		return nil, Status{Message: "There is no path to follow."}
	}
	return new(d.along(r, end, f.now)), Status{Message: "Following the path."}
}

// setpoint is how the robot would like to move: towards a lookahead point, at a speed.
type setpoint struct {
	lookahead orb.Point
	speed     float64
}
