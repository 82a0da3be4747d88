package sim

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

// report is a tracker's message on its way.
type report struct {
	arrives float64 // in seconds from the start
	seen    []msg.Observation
}

// stream returns the random numbers of one purpose for one name. They depend on nothing else but the seed.
func stream(seed uint64, name, purpose string) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(name + purpose))
	return rand.New(rand.NewPCG(seed, hash.Sum64()))
}

// Track makes the tracker look, which it does every TrackerPeriod. It sees every thing that exists now and
// is in its range, met or not, through walls.
func (w *World) Track() {
	sensing := w.scenario.Sensing
	r := report{arrives: w.elapsed + sensing.Latency}
	for i := range w.things {
		t := &w.things[i]
		at, exists := t.at(w.robot.Time)
		if !exists || !w.inRange(at) {
			continue
		}
		at = vec.Step(at, orb.Point{t.noise.NormFloat64(), t.noise.NormFloat64()}, w.noise)
		if sensing.IDLife > 0 && t.luck.Float64() < TrackerPeriod/sensing.IDLife {
			t.label = fmt.Sprintf("%x", t.luck.Uint64()) // says nothing of the one before
		}
		if t.luck.Float64() >= sensing.Dropout {
			r.seen = append(r.seen, msg.Observation{
				ID: t.label, Time: w.robot.Time, Position: msg.Lift(at),
				Dwell: t.Dwell, Priority: t.Priority, Radius: t.Radius, Reach: t.Reach, Obstacle: t.obstacle,
			})
		}
	}
	w.reports = append(w.reports, r)
}

// Report returns the tracker's next message, if that has arrived. It may be empty.
func (w *World) Report() (seen []msg.Observation, arrived bool) {
	const rounding = 1e-6
	if len(w.reports) == 0 || w.reports[0].arrives > w.elapsed+rounding {
		return nil, false
	}
	seen, w.reports = w.reports[0].seen, w.reports[1:]
	return seen, true
}

// Correction returns the localiser's error, as its transform from the odometry frame, which is the truth.
func (w *World) Correction() msg.Transform {
	const period = 0.5 // seconds between draws
	for ; w.draws <= int(w.elapsed/period); w.draws++ {
		w.poseError = vec.Scale(orb.Point{w.poseNoise.NormFloat64(), w.poseNoise.NormFloat64()}, w.scenario.Sensing.PoseNoise)
	}
	return msg.Transform{Translation: msg.Lift(w.poseError), Rotation: msg.FromYaw(0)}
}
