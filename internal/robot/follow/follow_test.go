package follow

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

const period = 0.05

// rig is a robot that obeys a Follower, and fails the test if a command breaks a limit or touches a wall.
type rig struct {
	*testing.T
	*Follower
	pose    msg.Pose
	command msg.Command
	status  Status
	blind   bool // no pose is reported
	delay   int  // steps by which poses are late
	history []msg.Pose
}

func eachDrive(t *testing.T, test func(*rig)) {
	for _, drive := range []string{Differential, Holonomic} {
		t.Run(drive, func(t *testing.T) { test(newRig(t, drive)) })
	}
}

func newRig(t *testing.T, drive string) *rig {
	p := DefaultParams()
	p.Drive = drive
	f, err := New(p)
	if err != nil {
		t.Fatal(err)
	}
	return &rig{T: t, Follower: f, pose: msg.Pose{Time: 10, Position: orb.Point{1, 1}}}
}

// follow sets a path through points given as time, x and y.
func (r *rig) follow(points ...[3]float64) {
	path := msg.Path{Frame: "map"}
	for _, p := range points {
		path.Poses = append(path.Poses, msg.Pose{Time: p[0], Position: orb.Point{p[1], p[2]}})
	}
	if err := r.SetPath(path); err != nil {
		r.Fatal(err)
	}
}

func (r *rig) until(time float64) {
	r.Helper()
	for r.pose.Time < time-1e-9 {
		if r.history = append(r.history, r.pose); !r.blind {
			_ = r.SetOdometry(r.pose.Time, r.history[max(0, len(r.history)-1-r.delay)].Stamped("map", ""))
		}
		last, p := r.command, r.params
		r.command, r.status = r.Step(r.pose.Time)
		c := r.command
		if !(math.Hypot(c.X, c.Y) <= p.MaxSpeed+1e-9 && math.Hypot(c.X-last.X, c.Y-last.Y) <= p.MaxAccel*period+1e-9 && math.Abs(c.Turn) <= p.MaxTurnRate) ||
			p.Drive == Differential && c.Y != 0 {
			r.Fatalf("at %g: %+v after %+v", r.pose.Time, c, last)
		}
		from := r.pose.Position
		r.pose = Advance(r.pose, c, period)
		if need := max(p.RobotRadius, 1e-6); r.around.world.SolidClearance(from, r.pose.Position, need) < need {
			r.Fatalf("at %g: touches a wall at %v", r.pose.Time, from)
		}
	}
}

func (r *rig) wantAt(time, x, y, within float64) {
	r.Helper()
	if r.until(time); vec.Dist(r.pose.Position, orb.Point{x, y}) > within {
		r.Fatalf("at %g it is at %.3f, not (%g, %g): %s", time, r.pose.Position, x, y, r.status.Message)
	}
}

func (r *rig) wantStopped(words string) {
	r.Helper()
	if r.until(r.pose.Time + 2.5); r.command != (msg.Command{}) || !r.status.Idle || !strings.Contains(r.status.Message, words) {
		r.Errorf("%+v with %+v, want a stop with %q", r.command, r.status, words)
	}
}

func TestItKeepsToTheStampsAndWaits(t *testing.T) {
	eachDrive(t, func(r *rig) {
		r.delay = 2
		r.follow([3]float64{10, 1, 1}, [3]float64{20, 6, 1}, [3]float64{26, 6, 1}, [3]float64{32, 6, 4}, [3]float64{38, 6, 1})
		r.wantAt(16, 4, 1, 0.03)
		r.wantAt(22, 6, 1, 0.05)
		r.wantAt(25.9, 6, 1, 0.05)
		r.wantAt(30, 6, 3, 0.1)
		r.wantAt(32, 6, 4, 0.3)
		r.wantAt(40, 6, 1, 0.06)
		r.wantStopped("no path")
	})
}

func TestItMakesUpLostTime(t *testing.T) {
	eachDrive(t, func(r *rig) {
		r.pose.Yaw = math.Pi
		r.follow([3]float64{8, 1, 1}, [3]float64{48, 25, 1})
		r.wantAt(28, 13, 1, 0.03)
	})
}

func TestItClosesInOnTheLiveTargetAndStaysForItsDwell(t *testing.T) {
	eachDrive(t, func(r *rig) {
		r.follow([3]float64{10, 1, 1}, [3]float64{15, 5, 1}, [3]float64{25, 7, 1})
		for r.pose.Time < 25 {
			now := r.pose.Time
			at := orb.Point{2 + 0.2*(now-10) + 2, 1.9} // well beside its prediction
			r.SetNextTarget(msg.NextTarget{ID: "a", Time: now, Position: at, Velocity: orb.Point{0.2, 0}, MeetTime: 15, Dwell: 10, CaptureRadius: 0.3})
			if now > 18 && vec.Dist(at, r.pose.Position) > 0.2 {
				r.Fatalf("%.2f m from it at %g", vec.Dist(at, r.pose.Position), now)
			}
			r.until(now + period)
		}
	})
}

// hall is a map of 10 x 10 m, with a wall across it at x = 6 if closed.
func hall(closed bool) occupancy.Map {
	m := occupancy.Map{Frame: "map", Width: 100, Height: 100, Resolution: 0.1, Data: make([]int8, 100*100)}
	for y := 0; closed && y < 100; y++ {
		m.Data[y*100+60] = 100
	}
	return m
}

func TestItStops(t *testing.T) {
	for words, cause := range map[string]func(*rig){
		"no path":        func(r *rig) { r.follow() },
		"no fresh pose":  func(r *rig) { r.blind = true },
		"blocked":        func(r *rig) { _ = r.SetMap(hall(true)) },
		"max_path_error": func(r *rig) { r.pose.Position[1] += 5 },
		"wall-clock":     func(r *rig) { r.follow([3]float64{1.8e9, 1, 1}, [3]float64{1.9e9, 9, 1}) },
		"same map":       func(r *rig) { m := hall(false); m.Frame = "odom"; _ = r.SetMap(m) },
		"no path to":     func(r *rig) { _ = r.SetPath(msg.Path{Poses: []msg.Pose{{Time: math.NaN()}}}) },
	} {
		eachDrive(t, func(r *rig) {
			_ = r.SetMap(hall(false))
			r.follow([3]float64{10, 1, 1}, [3]float64{20, 9, 1})
			r.until(12)
			cause(r)
			r.wantStopped(words)
		})
	}
}

func TestAClockThatJumpsBackDropsThePath(t *testing.T) {
	r := newRig(t, Differential)
	r.follow([3]float64{10, 1, 1}, [3]float64{20, 9, 1})
	r.until(12)
	if c, status := r.Step(1); c != (msg.Command{}) || status.Idle {
		t.Errorf("%+v, %+v", c, status)
	}
}

func TestATargetBehindAWallDrawsItNoFurther(t *testing.T) {
	eachDrive(t, func(r *rig) {
		_ = r.SetMap(hall(true))
		r.follow([3]float64{10, 1, 1}, [3]float64{14, 5.6, 1})
		for r.pose.Time < 20 {
			r.SetNextTarget(msg.NextTarget{ID: "a", Time: r.pose.Time, Position: orb.Point{6.4, 1}, MeetTime: 14, CaptureRadius: 0.3})
			r.until(r.pose.Time + period)
		}
		r.wantAt(21, 5.6, 1, 0.2)
	})
}

// Shortest ways among random boxes hug every corner, with a margin on the radius or without.
func TestItRoundsCornersWithoutTouching(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	driven := 0
	for trial := range 60 {
		m := hall(false)
		for range 14 {
			x, y, w, h := 15+rng.IntN(60), rng.IntN(80), 1+rng.IntN(20), 1+rng.IntN(20)
			for i := range w * h {
				m.Data[(y+i/w)*100+x+i%w] = 100
			}
		}
		r := newRig(t, []string{Differential, Holonomic}[trial%2])
		radii := [][2]float64{{0.27, 0.22}, {0.22, 0.22}, {0, 0}}[trial%3]
		r.params.RobotRadius = radii[1]
		_ = r.SetMap(m)
		free, err := space.Prepare(t.Context(), space.World{Grid: m.Grid(65), Radius: radii[0]})
		if err != nil {
			t.Fatal(err)
		}
		way, ok := free.Path(r.pose.Position, orb.Point{9.6, 8})
		if !ok {
			continue
		}
		points, time := [][3]float64{}, r.pose.Time
		for i, p := range way {
			time += vec.Dist(p, way[max(i-1, 0)]) / 0.85
			points = append(points, [3]float64{time, p[0], p[1]})
		}
		r.follow(points...)
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			r.T = t
			r.wantAt(time+4, 9.6, 8, 0.06)
		})
		driven++
	}
	if driven < 30 {
		t.Errorf("only %d ways", driven)
	}
}
