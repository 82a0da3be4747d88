package tour

import (
	"math"

	"mtvg/internal/engine/anneal"
)

// stage is a part of a cycle, with an objective of its own.
type stage int

const (
	gather stage = iota // meet more priority
	hasten              // finish sooner, with no less
	tidy                // drive less, and finish no later
)

// objective is the cost of a schedule, in seconds. Each route pays for its driving, and for finishing
// after the time aim, by a linear and a quadratic term.
type objective struct {
	stage                   stage
	aim, linear, quadratic  float64
	perDriving, perDwelling float64
	// perDelay is what an insertion pays for each second by which it delays the next visit.
	perDelay float64
	// price is the cost of a unit of weight that is left out. If it is infinite, time only breaks ties.
	price float64
}

func (o *objective) lateness(finish float64) float64 {
	if late := finish - o.aim; late > 0 {
		return late * (o.linear + o.quadratic*late)
	}
	return 0
}

// timeCost returns the cost of some routes, but for what they leave out.
func (o *objective) timeCost(routes []route) (cost float64) {
	for i := range routes {
		cost += o.lateness(routes[i].finish) + o.perDriving*routes[i].driving
	}
	return cost
}

// Loss returns how much worse the move has made the schedule.
func (s *localSearch) Loss() float64 {
	loss := s.timeLoss() + s.perDwelling*(s.dwelling-s.before.dwelling)
	if more := s.lost - s.before.lost; math.Abs(more) > 1e-10*s.before.lost {
		loss += more * s.price
	}
	return loss
}

func (s *localSearch) timeLoss() (loss float64) {
	for _, r := range s.edited {
		loss += s.timeCost(s.routes[r:r+1]) - s.timeCost(s.before.routes[r:r+1])
	}
	return loss
}

// setObjective sets the objective for a phase of a stage, from 0 to 1, and returns the temperature.
func (s *localSearch) setObjective(stage stage, phase float64) float64 {
	t := &annealingTuning
	between := func(r [2]float64) float64 { return anneal.Cool(r, phase) }
	o := objective{stage: stage, aim: s.robots.begins(), perDriving: 1, perDelay: t.perDelay, price: math.Inf(1)}
	finish := s.finish()
	if best := s.worker.best; best.Exists() {
		finish = best.Finish
	}
	if s.rough && stage == tidy {
		finish = s.tidyBy
	} else if s.rough && s.draft.Exists() {
		finish = min(finish, s.draft.Finish)
	}
	temperature := s.meanLeg
	switch {
	case stage == gather:
		meanWeight := 1.0
		if s.partial {
			meanWeight, o.perDwelling = s.meanPriority, 1
		}
		o.price, o.perDelay = t.price*s.meanStop/meanWeight, t.gatherPerDelay
		temperature = s.meanStop * between(t.gatherHeat)
	case stage == tidy:
		o.aim, o.linear = finish+tieEpsilon, t.tidyLateness
		temperature *= between(t.tidyHeat)
	case len(s.robots) == 1:
		o.linear, o.perDriving = 1, t.perDriving
		temperature *= between(t.heat)
	default:
		// The slope is 1 at the best finish, and none a little before it.
		width := between(t.fleetWidth) * s.meanLeg
		o.aim, o.quadratic, o.perDriving = finish-width, 0.5/width, between(t.fleetPerDriving)
		temperature *= between(t.fleetHeat)
	}
	s.objective = o
	return temperature
}

// stressAbsent makes the targets that are left out weigh more, as the absence counters of Christiaens and
// Vanden Berghe do, so that those which are hard to fit in push the others aside.
func (s *localSearch) stressAbsent() {
	t := &annealingTuning
	for i := range s.size {
		if s.visits[i].route == absent {
			s.weights[i] += t.stress
		} else {
			s.weights[i] -= t.relief * (s.weights[i] - 1)
		}
	}
	s.weigh()
}
