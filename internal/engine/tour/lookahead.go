package tour

import "math"

// lookahead holds, for each node, when it is too late to leave for each target: the time window
// graph, with one edge for all of a target's windows. A node's row is found on first use.
type lookahead struct {
	*model
	rows  [][]departureLimit
	bytes int64
}

type departureLimit struct {
	latest float64
	onward float64 // the least of latest from this target on
}

func newLookahead(m *model) *lookahead {
	return &lookahead{model: m, rows: make([][]departureLimit, len(m.nodes))}
}

// row returns the departureLimit from a node on each target, or nil if the worker is stopped.
func (l *lookahead) row(w *worker, number int) []departureLimit {
	if row := l.rows[number]; row != nil {
		return row
	}
	from := &l.nodes[number]
	last := from.open.Hi + from.dwell
	row, onward := make([]departureLimit, len(l.targets)), math.Inf(1)
	for i := len(row) - 1; i >= 0; i-- {
		target, latest := &l.targets[i], math.Inf(-1)
		if i == from.target {
			latest = last
		}
		for j := len(target.nodes) - 1; j >= 0 && latest < last; j-- {
			if to := &target.nodes[j]; to.open.Hi > max(latest, from.open.Lo)-TimeEpsilon {
				if !w.spend(newPairSteps / 8) {
					return nil
				}
				latest = max(latest, l.lastLeave(from, to))
			}
		}
		onward = min(onward, latest)
		row[i] = departureLimit{latest, onward}
	}
	l.rows[number] = row
	l.bytes += 16 * int64(len(row))
	return row
}

// lastSafe returns the last time to leave a node with all the remaining targets, listed in
// order, still reachable.
func lastSafe(row []departureLimit, remaining []int32) float64 {
	last := math.Inf(1)
	for _, i := range remaining {
		o := &row[i]
		if o.onward >= last {
			break
		}
		if o.latest < last {
			last = o.latest
		}
	}
	return last
}

// loss returns the priority of the remaining targets that are unreachable on leaving a node at a time.
func (l *lookahead) loss(row []departureLimit, remaining []int32, leave float64) float64 {
	loss := 0.0
	for _, i := range remaining {
		if row[i].onward >= leave {
			break
		}
		if row[i].latest < leave {
			loss += l.targets[i].priority
		}
	}
	return loss
}
