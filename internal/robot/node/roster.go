package node

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"mtvg/internal/robot/policy"
	"mtvg/internal/robot/sense/targets"
	"mtvg/planner"
)

// Bounds on what a mission remembers. Past maxMet, the ids that are no longer seen are forgotten, and past
// maxSkipped the oldest.
const maxMet, maxSkipped = 100_000, 1000

// roster accounts for every target that a mission was asked to meet: each is open, met or skipped.
type roster struct {
	only []string // sorted ids; empty for all targets
	// share, if not nil, holds the only ids instead: the robot's share of a fleet's mission, which began at a time.
	share map[string]bool
	began float64

	open    map[string]openTarget
	met     map[string]bool
	order   []string           // those met since the mission last ended
	skipped []planner.Skip     // those that are gone
	with    map[string]float64 // since when the robot has been with each target that has a dwell
}

type openTarget struct {
	targets.Target      // as last seen
	sought         bool // the robot looks for it if it is lost
}

// newRoster opens the live targets that are asked for. Those are worth looking for, unlike later passers-by.
func newRoster(only []string, live []targets.Target) roster {
	r := roster{only: slices.Sorted(slices.Values(only)), open: map[string]openTarget{}, met: map[string]bool{}}
	for _, t := range live {
		if r.wants(t) {
			r.open[t.ID] = openTarget{t, true}
		}
	}
	return r
}

// assign replaces the share. A target that leaves it is not skipped: another robot has it.
func (r *roster) assign(share map[string]bool) {
	r.share = share
	maps.DeleteFunc(r.open, func(id string, _ openTarget) bool { return !share[id] })
}

func (r *roster) wants(t targets.Target) bool {
	if r.share != nil {
		return !r.met[t.ID] && !t.Obstacle && r.share[t.ID]
	}
	_, listed := slices.BinarySearch(r.only, t.ID)
	return !r.met[t.ID] && !t.Obstacle && (listed || len(r.only) == 0)
}

// update opens the live targets that are wanted. It skips those that have gone, unless the robot is to look
// for them, and returns what it skips.
func (r *roster) update(now, lookTime float64, live *targets.Set, hasLeft func(targets.Target) bool) (skipped []planner.Skip) {
	for _, t := range live.All() {
		o, known := r.open[t.ID]
		if !r.wants(t) {
			delete(r.open, t.ID)
			continue
		}
		if !known {
			r.skipped = slices.DeleteFunc(r.skipped, func(s planner.Skip) bool { return s.Target == t.ID })
			o.sought = len(r.only) > 0 || t.Motion.Time-t.Age <= r.began && r.share != nil
		}
		r.open[t.ID] = openTarget{t, o.sought}
	}
	for id, o := range r.open {
		if _, seen := live.Find(id); seen {
			continue
		}
		if o.sought && len(o.Future) == 0 && now-o.Motion.Time < lookTime && (o.Lost || !hasLeft(o.Target)) {
			o.Lost = true
			r.open[id] = o
		} else {
			skipped = append(skipped, planner.Skip{Target: id, Reason: fmt.Sprintf("was last seen at %.2f, and not again", o.Motion.Position)})
		}
	}
	slices.SortFunc(skipped, func(a, b planner.Skip) int { return cmp.Compare(a.Target, b.Target) })
	for _, s := range skipped {
		r.skip(s)
	}
	if len(r.met) > maxMet {
		maps.DeleteFunc(r.met, func(id string, _ bool) bool {
			_, seen := live.Find(id)
			return !seen
		})
	}
	return skipped
}

func (r *roster) skip(s planner.Skip) {
	delete(r.open, s.Target)
	r.skipped = append(r.skipped[max(0, len(r.skipped)+1-maxSkipped):], s)
}

// attend takes the open targets that the robot is with now, and returns those whose dwell is over.
func (r *roster) attend(now float64, near []targets.Target) (met []targets.Target) {
	with := map[string]float64{}
	for _, t := range near {
		since, ok := r.with[t.ID]
		if !ok {
			since = now
		}
		if t.Dwell > 0 && policy.Served(t, since, now) < t.Dwell {
			with[t.ID] = since
			continue
		}
		delete(r.open, t.ID)
		r.met[t.ID], r.order, met = true, append(r.order[max(0, len(r.order)+1-maxMet):], t.ID), append(met, t)
	}
	r.with = with
	return met
}

// unmet returns every target that is skipped or still open. An open one has the reason that a plan gives
// it, or else the one given here.
func (r *roster) unmet(plan planner.Plan, otherwise string) []planner.Skip {
	all := slices.Clone(r.skipped)
	for _, id := range slices.Sorted(maps.Keys(r.open)) {
		s := planner.Skip{Target: id, Reason: otherwise}
		if i := slices.IndexFunc(plan.Skipped, func(s planner.Skip) bool { return s.Target == id }); i >= 0 {
			s = plan.Skipped[i]
		}
		all = append(all, s)
	}
	return all
}
