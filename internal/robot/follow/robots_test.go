package follow

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/vec"
	"mtvg/planner/space"
)

// Each robot heads for another or for a random place at full speed, and knows the others as they were two periods ago.
func TestRobotsThatChaseEachOtherNeverTouch(t *testing.T) {
	const period, robots = 0.05, 4
	rng, nearest := rand.New(rand.NewPCG(1, 1)), math.Inf(1)
	for range 60 {
		var all [robots]drive
		var goals [robots]orb.Point
		for i := range all {
			all[i] = drive{Params: DefaultParams(), surroundings: &surroundings{}, period: period}
			all[i].Drive, all[i].MaxSpeed, all[i].MaxAccel = []string{Differential, Holonomic}[rng.IntN(2)], 0.5+2*rng.Float64(), 0.5+2*rng.Float64()
			all[i].locate(msg.Pose{Position: orb.Point{float64(4 * (i % 2)), float64(4 * (i / 2))}}, 0, 0)
		}
		heard := [][robots]drive{all, all, all}
		for step := range 400 {
			for i := range all {
				d := &all[i]
				if d.bodies = nil; step%40 == 0 {
					goals[i] = orb.Point{12*rng.Float64() - 4, 12*rng.Float64() - 4}
				} else if step%200 >= 120 {
					goals[i] = all[(i+1)%robots].position
				}
				for j, o := range heard[step] {
					if j != i {
						d.bodies = append(d.bodies, msg.Body{Position: vec.Step(o.position, o.velocity, 2*period), Velocity: o.velocity, Radius: o.RobotRadius, Braking: o.MaxAccel})
					}
				}
				d.last = d.towards(setpoint{lookahead: goals[i], speed: d.MaxSpeed})
				d.locate(Advance(msg.Pose{Time: -period, Position: d.position, Yaw: d.yaw}, d.last, period), 0, 0)
			}
			heard = append(heard, all)
			for i, a := range all {
				for _, b := range all[:i] {
					nearest = min(nearest, vec.Dist(a.position, b.position)-a.RobotRadius-b.RobotRadius)
				}
			}
		}
	}
	if nearest <= 0 || nearest > 0.1 {
		t.Errorf("the least gap is %.3f m", nearest)
	}
}

// standsAt is the guidance about a robot that stands.
func standsAt(x, y float64) msg.Guidance {
	return msg.Guidance{Bodies: []msg.Body{{Position: orb.Point{x, y}, Radius: 0.25, Braking: 1}}}
}

func TestItGetsPastARobotThatStandsThroughAnyGapThatItMayTake(t *testing.T) {
	eachDrive(t, func(r *rig) {
		radius := r.params.RobotRadius
		r.SetWorld(space.World{Obstacles: []orb.Polygon{orb.Bound{Min: orb.Point{-1, -1}, Max: orb.Point{9, 1 - radius - 0.06}}.ToPolygon()}})
		g := standsAt(2.5, 1+radius+0.25+0.02) // the path passes it a little too near
		r.follow([3]float64{10, 1, 1}, [3]float64{22, 4, 1})
		r.guide(25, 2, g, func() {
			if gap := vec.Dist(r.pose.Position, g.Bodies[0].Position) - radius - 0.25; gap < sense.RobotGap(0, 0) {
				r.Fatalf("the gap is %.3f m", gap)
			}
		})
		r.wantAt(25, 4, 1, 0.1)
	})
}

func TestToBeTooNearToARobotLetsItNoNearerToAWall(t *testing.T) {
	d := drive{Params: DefaultParams(), surroundings: &surroundings{}, period: period, standing: []sense.Disc{{Centre: orb.Point{0, 0.3}, Radius: 0.25}}}
	d.setWorld(space.World{Obstacles: []orb.Polygon{orb.Bound{Min: orb.Point{-9, -9}, Max: orb.Point{9, -d.RobotRadius - 0.05}}.ToPolygon()}})
	d.locate(msg.Pose{}, 0, 0)
	for to, want := range map[orb.Point]bool{{1, -0.02}: true, {1, -0.1}: false, {1, 0.2}: false} {
		if d.clear(orb.Point{}, to, 0) != want {
			t.Errorf("the way to %v is clear: %t", to, !want)
		}
	}
}

func TestItDoesNotFleeFromSomeoneTowardsARobotThatStands(t *testing.T) {
	for _, side := range []float64{-1, 1} {
		r, g := newRig(t, Holonomic), standsAt(1, 1+side*0.6)
		g.GiveWay, g.Bodies = true, append(g.Bodies, msg.Body{Position: orb.Point{4, 1 - side*0.15}, Velocity: orb.Point{-1, 0}, Radius: 0.25})
		r.guide(14, 0, g, func() {
			if g.Bodies[1].Position[0] -= period; vec.Dist(r.pose.Position, g.Bodies[1].Position) < r.params.RobotRadius+0.25 {
				t.Fatalf("it is run into at %.2f", r.pose.Position)
			}
		})
	}
}
