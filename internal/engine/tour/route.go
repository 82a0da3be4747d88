package tour

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
	"mtvg/internal/engine/leg"
)

// visit is one stop of a route.
type visit struct {
	*node
	time   float64  // when it begins
	gap    float64  // from leaving the stop before until time
	latest float64  // by when it must begin for the rest to be made; kept only without delta evaluation
	at     geom.Vec // where it begins
}

func (v *visit) leave() float64 { return v.time + v.dwell }

// route is a tour being edited. It fixes only the order of targets: each is met on whichever
// of its nodes is soonest.
type route struct {
	*model
	visits []visit // the origin first and the goal last
	absent []int   // targets
	steps  int     // taken since they were last booked
}

func newRoute(m *model) *route {
	start := visit{node: &m.origin, time: m.origin.open.Lo, at: m.place(m.origin.departure, 0)}
	return &route{model: m, visits: []visit{start, {node: &m.goal, latest: m.goal.open.Hi}}}
}

func (d *route) copyFrom(o *route) {
	d.visits, d.absent = append(d.visits[:0], o.visits...), append(d.absent[:0], o.absent...)
}

// stops returns the number of targets met.
func (d *route) stops() int { return len(d.visits) - 2 }

func (d *route) finish() float64 { return d.visits[len(d.visits)-1].time }

// loss returns the priority of the targets left out.
func (d *route) loss() float64 {
	loss := 0.0
	for _, i := range d.absent {
		loss += d.targets[i].priority
	}
	return loss
}

// next returns the soonest visit to a target, or to the goal if that is −1, after another.
// It reports false if there is none by the limit.
func (d *route) next(from *visit, target int, limit float64) (visit, bool) {
	d.steps++
	leave := from.leave()
	v := visit{node: &d.goal, at: from.at}
	if target < 0 {
		if v.time = d.meet(from.node, leave, v.node, limit); math.IsInf(v.time, 1) {
			return v, false
		}
	} else if v.node, v.time = d.meetTarget(from.node, leave, &d.targets[target], limit); v.node == nil {
		return v, false
	}
	v.gap = v.time - leave
	if v.arrival != Anywhere {
		v.at = d.place(v.arrival, v.time)
	}
	return v, true
}

// retime times the visits from one on, and drops the targets that it misses. Past the last visit
// that was edited, it stops at the first whose time is unchanged.
func (d *route) retime(from, lastEdited int) {
	kept := from
	for i := from; i < len(d.visits); i++ {
		old := &d.visits[i]
		v, ok := d.next(&d.visits[kept-1], old.target, math.Inf(1))
		for ; !ok && old.target < 0 && kept > 1; kept-- { // the deadline costs the last stops
			d.absent = append(d.absent, d.visits[kept-1].target)
			v, ok = d.next(&d.visits[kept-2], old.target, math.Inf(1))
		}
		if !ok && old.target >= 0 {
			d.absent = append(d.absent, old.target)
			continue
		}
		same := i > lastEdited && v.node == old.node && v.time == old.time
		v.latest = old.latest
		d.visits[kept] = v
		kept++
		if same {
			kept += copy(d.visits[kept:], d.visits[i+1:])
			break
		}
	}
	d.visits = d.visits[:kept]
}

// load sets the route to an order of the problem's targets, of which it skips those that the model lacks.
func (d *route) load(order []int) {
	place := make(map[int]int, len(d.targets))
	for i, t := range d.targets {
		place[t.number] = i
	}
	goal := d.visits[len(d.visits)-1]
	d.visits, d.absent = d.visits[:1], d.absent[:0]
	for _, number := range order {
		if i, known := place[number]; known {
			d.visits = append(d.visits, visit{node: &d.targets[i].nodes[0]})
			delete(place, number)
		}
	}
	d.visits = append(d.visits, goal)
	for i, t := range d.targets {
		if _, left := place[t.number]; left {
			d.absent = append(d.absent, i)
		}
	}
	d.retime(1, len(d.visits))
}

func (d *route) tour() Tour {
	t := Tour{Stops: make([]Stop, d.stops()), Finish: d.finish()}
	if math.IsInf(t.Finish, 1) {
		return None
	}
	for i := range t.Stops {
		v := &d.visits[i+1]
		t.Stops[i] = d.stop(v.node, v.time)
		t.Priority += d.targets[v.target].priority
	}
	return t
}

// firstTour follows an earlier order if there is one, and is otherwise a nearest neighbour tour: it
// always makes for the target that it can meet soonest. It may leave targets out.
func firstTour(m *model, order []int, b *Budget) Tour {
	d := newRoute(m)
	d.load(order)
	if d.stops() == 0 {
		straight := make([]float64, len(m.targets))
		for len(d.absent) > 0 && !b.interrupted() && d.appendSoonest(straight) {
		}
		d.retime(len(d.visits)-1, len(d.visits))
	}
	b.Spent += int64(d.steps)
	return d.tour()
}

// appendSoonest adds the absent target that can be met soonest after the last one, and reports
// whether there is any. It times exactly only those that a straight line would reach in time.
func (d *route) appendSoonest(straight []float64) bool {
	last := &d.visits[len(d.visits)-2]
	from := d.place(last.departure, last.leave())
	straight = straight[:len(d.absent)]
	for k, i := range d.absent {
		straight[k] = math.Inf(1)
		for _, n := range d.targets[i].nodes {
			if n.open.Lo < straight[k] {
				straight[k] = min(straight[k], d.problem.WindowNodes[n.arrival].Intercept(from, last.leave(), n.open, d.problem.Speed, leg.Forward))
			}
		}
	}
	d.steps += len(d.absent) / 2
	best, chosen := visit{time: math.Inf(1)}, -1
	for soonest := slices.Min(straight); soonest < best.time; soonest = slices.Min(straight) {
		k := slices.Index(straight, soonest)
		straight[k] = math.Inf(1)
		if v, ok := d.next(last, d.absent[k], best.time); ok {
			best, chosen = v, k
		}
	}
	if chosen < 0 {
		return false
	}
	d.visits, d.absent = slices.Insert(d.visits, len(d.visits)-1, best), slices.Delete(d.absent, chosen, chosen+1)
	return true
}
