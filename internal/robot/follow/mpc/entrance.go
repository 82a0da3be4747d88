package mpc

import (
	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
)

// Entrance is a place where bodies come into view, so many a second.
type Entrance struct {
	Position orb.Point
	Rate     float64
}

// wary is how far ahead, in seconds, a rollout minds entrances. What it does later can still be slowed in time.
const wary = 1.0

// EntranceRange returns the distance beyond which an entrance makes no difference to a choice.
func (r *Robot) EntranceRange() float64 {
	return tuning.doorway + r.MaxSpeed*(wary+r.MaxSpeed/(2*r.MaxAccel))
}

// surprise returns the cost, for each second, of being too fast to stop for someone who steps out of an entrance.
// It is little if the robot is leaving.
func (r *rollout) surprise() (cost float64) {
	speed, shed := r.velocity.Len(), tuning.startled*r.MaxAccel
	if speed <= shed || r.time > wary {
		return 0
	}
	rest := step(r.position, r.velocity, speed/(2*r.MaxAccel))
	for _, e := range r.Entrances {
		at := geom.From(e.Position)
		if offset := at.Sub(rest); offset.Dot(offset) < tuning.doorway*tuning.doorway {
			excess := max((3*speed+r.velocity.Dot(at.Sub(r.position).Unit()))/4-shed, 0)
			cost += e.Rate * (1 - offset.Len()/tuning.doorway) * excess * excess
		}
	}
	return tuning.surpriseCost * cost
}

// slowings tries to go on as planned, but more slowly, if there is an entrance near.
func (r *roller) slowings(try func(policy)) {
	p := r.asPlanned()
	switch {
	case len(r.Entrances) == 0:
	case p.then == followPath:
		for _, p.pace = range []float64{0.8, 0.6} {
			try(p)
		}
	case len(r.Goals) > 0:
		planned := new(r.start(p)).desired()
		for _, share := range []float64{1.1, 1.5} {
			p.fixed, p.hold = limit(planned, share*tuning.startled*r.MaxAccel), wary
			try(p)
		}
	}
}
