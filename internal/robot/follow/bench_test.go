package follow

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// Each step has a new scan of 720 beams, and another crowd of 50 within 6 m, all of whom are targets.
func BenchmarkStepAmong50Bodies(b *testing.B) {
	for _, drive := range []string{Differential, Holonomic} {
		b.Run(drive, func(b *testing.B) {
			p := DefaultParams()
			p.Drive, p.UseScan, p.MaxSpeed, p.MaxAccel = drive, true, 2, 2
			f, _ := New(p)
			_ = f.SetMap(hall(false))
			_ = f.SetPath(msg.Path{Frame: "map", Time: 10, Poses: []msg.Pose{{Time: 10, Position: orb.Point{5, 5}}, {Time: 13, Position: orb.Point{8, 5}}}})
			rng := rand.New(rand.NewPCG(1, 2))
			pose := msg.Pose{Time: 10, Position: orb.Point{5, 5}}
			var took []time.Duration
			for b.Loop() {
				now := pose.Time
				g := msg.Guidance{Frame: "map", Time: now, PathTime: 10, PathPoses: 2, GiveWay: true}
				for i := range 50 {
					body := msg.Body{
						ID: strconv.Itoa(i), Position: vec.Add(pose.Position, vec.Rotate(orb.Point{1 + 5*math.Sqrt(rng.Float64())}, 7*rng.Float64())),
						Velocity: vec.Rotate(orb.Point{1.5 * rng.Float64()}, 7*rng.Float64()), Radius: 0.25, PositionError: 0.02, VelocityError: 0.3,
					}
					g.Bodies = append(g.Bodies, body)
					g.Passing = append(g.Passing, msg.Rendezvous{Target: body.ID, Position: body.Position, Velocity: body.Velocity, Time: now, Reach: 0.8, MeetingRadius: 1, Dwell: 1})
				}
				g.Next, g.Passing = g.Passing[:2], g.Passing[2:]
				scan := msg.Scan{Time: now, AngleIncrement: math.Pi / 360, RangeMax: 9}
				for range 720 {
					scan.Ranges = append(scan.Ranges, float32(3+rng.Float64()))
				}
				_ = f.SetOdometry(now, pose.Stamped("map", ""))
				_, _ = f.SetGuidance(now, g), f.SetScan(now, scan)
				f.SetNextTarget(msg.NextTarget{ID: "0", Time: now, Position: g.Next[0].Position, MeetTime: 13})
				began := time.Now()
				_, status := f.Step(now)
				if took = append(took, time.Since(began)); status.Level != msg.Info {
					b.Fatal(status.Message)
				}
				f.last, pose.Time = msg.Command{}, now+period // it stays where it is
			}
			slices.Sort(took)
			b.ReportMetric(took[len(took)*99/100].Seconds()*1000, "ms-p99")
		})
	}
}
