package follow

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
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
