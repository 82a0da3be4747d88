package follow

import (
	"sync"

	"mtvg/internal/robot/follow/mpc"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/lidar"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/planner/space"
)

// Follower drives a robot along a timed path. It is safe for concurrent use. It takes the robot to
// obey each command, and so needs no measured velocity.
type Follower struct {
	mu     sync.Mutex
	params Params

	frame    string // in which the robot is driven
	robot    sense.Localiser
	poses    poseWatch
	maps     sense.Map
	mapFault error // of the last map that was refused
	scanner  scanner
	around   surroundings
	planner  heartbeat
	doors    entrances

	route      *route // nil if there is nothing to follow
	checked    bool   // whether blocked is up to date
	blocked    bool
	target     msg.NextTarget
	controller mpc.Controller

	now, moved float64 // of the last step, and of the last one that was not at rest
	thawed     float64 // of the last one at which no input seemed frozen
	sameTime   int     // steps since the clock last moved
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
	if f.params.UseScan && !p.UseScan {
		f.scanner = scanner{changed: true}
		f.around.setPoints(nil)
	}
	f.params = p
	f.shapeWorld()
	return nil
}

// SetMap takes a whole map, and keeps its Data. A broken one leaves the last in place. Without a map,
// the follower knows of no walls.
func (f *Follower) SetMap(m occupancy.Map) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.mapFault = f.mapTaken(f.maps.Set(m))
	return f.mapFault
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

func (f *Follower) shapeWorld() {
	f.around.setWorld(f.maps.World(f.params.Shape))
	f.checked = false
}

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
	f.planner.follow(p)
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

// SetGuidance takes the planner's heartbeat, and keeps its slices.
func (f *Follower) SetGuidance(now float64, g msg.Guidance) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	err := f.planner.take(now, g)
	if err == nil {
		f.doors.watch(g)
	}
	return err
}

// SetScan takes a scan, and keeps its Ranges. It is used only with Params.UseScan.
func (f *Follower) SetScan(now float64, s msg.Scan) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.params.UseScan || now == 0 {
		return nil
	}
	return f.scanner.take(now, s)
}

// Unmapped returns the standing obstacles that scans have shown and the map lacks, if they have changed
// since the last call.
func (f *Follower) Unmapped() (u msg.Unmapped, changed bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.scanner.changed {
		return u, false
	}
	f.scanner.changed = false
	return msg.Unmapped{Frame: f.frame, Side: lidar.Side, Centres: f.scanner.memory.Cells()}, true
}
