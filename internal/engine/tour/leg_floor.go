package tour

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// legFloors bounds the legs of a model from below, by when they begin. Time is cut into equal cells.
//
// The law: a robot that ends a visit to one target at a time or later begins none to another
// before that time plus its floor. It holds only if no target is faster than the robot.
type legFloors struct {
	*model
	begins, cell float64
	cells        int
	// floors is by cell, by the target left, and by the target met or, last, the goal.
	floors []float32
	// meanLeg is the time that there is for each target.
	meanLeg float64
}

// newLegFloors returns the floors of a model whose goal closes, or nil if the worker is stopped.
func newLegFloors(w *worker, m *model) *legFloors {
	n, cells := len(m.targets), subsetTuning.cells
	f := &legFloors{model: m, begins: m.origin.open.Lo, cells: cells, floors: make([]float32, cells*n*(n+1))}
	f.cell = max(m.goal.open.Hi-f.begins, TimeEpsilon) / float64(cells)
	f.meanLeg = f.cell * float64(cells) / float64(n)
	there, back := make([]float64, cells), make([]float64, cells)
	for i := range n {
		for j := i + 1; j <= n; j++ {
			those := []node{m.goal}
			if j < n {
				those = m.targets[j].nodes
			}
			steps := f.between(m.targets[i].nodes, those, there, back)
			f.store(i, j, there)
			if j < n {
				f.store(j, i, back)
			}
			if !w.spend(1 + steps/estimatesPerStep) {
				return nil
			}
		}
	}
	return f
}

// cellAt returns the cell of a time, or the nearest.
func (f *legFloors) cellAt(time float64) int {
	return int(min(max((time-f.begins)/f.cell, 0), float64(f.cells-1)))
}

// row returns where the floors begin of the legs that leave a target at a time.
func (f *legFloors) row(from int, leave float64) int32 {
	n := len(f.targets)
	return int32((f.cellAt(leave)*n + from) * (n + 1))
}

// leaves returns the target that the legs of a row leave.
func (f *legFloors) leaves(row int32) int32 {
	n := int32(len(f.targets))
	return row / (n + 1) % n
}

// usual returns a floor that some of the legs between two targets beat, but most do not.
func (f *legFloors) usual(from, to int) float64 {
	const every = 4 // cells
	lasts := f.cell * float64(f.cells)
	times := []float64{lasts}
	for c := 0; c < f.cells; c += every {
		if time := float64(f.floors[int(f.row(from, f.begins+(float64(c)+0.5)*f.cell))+to]); time < lasts {
			times = append(times, time)
		}
	}
	slices.Sort(times)
	return times[int(subsetTuning.usualShare*float64(len(times)))]
}

// store keeps the least times of the legs that begin in each cell. The robot may also leave later. That gains
// nothing on the same node, since it could have made that way itself, but it may on one that opens later.
func (f *legFloors) store(from, to int, least []float64) {
	n, nodes, later := len(f.targets), f.targets[from].nodes, math.Inf(1)
	for c := f.cells - 1; c >= 0; c-- {
		// The margins cover the rounding of a leg, and then that to a float32.
		f.floors[(c*n+from)*(n+1)+to] = float32(max(min(least[c], later)-TimeEpsilon-lengthSlack/f.problem.Speed, 0) * (1 - 1e-6))
		later += f.cell
		for ; len(nodes) > 0 && f.cellAt(nodes[len(nodes)-1].open.Lo+f.targets[from].dwell) >= c; nodes = nodes[:len(nodes)-1] {
			later = min(later, least[c])
		}
	}
}

// lengthSlack is more metres than a path can gain by the tolerance of its lines of sight.
const lengthSlack = 1e-6

// between finds, by cell, the least time of a leg from some nodes to others, and of one back. It returns how many it bounded.
func (f *legFloors) between(these, those []node, there, back []float64) (count int) {
	for c := range there {
		there[c], back[c] = math.Inf(1), math.Inf(1)
	}
	// Those that are open together come first, so that the others mostly fail by their wait alone.
	for _, together := range []bool{true, false} {
		for i := range these {
			for j := range those {
				if u, v := &these[i], &those[j]; (idle(u, v) < 0) == together {
					count += f.lower(there, u, v)
					if v.target >= 0 {
						count += f.lower(back, v, u)
					}
				}
			}
		}
	}
	return count
}

// lower lowers each cell's least time to a bound on the legs from one node to another. It returns how many it bounded.
func (f *legFloors) lower(least []float64, u, v *node) (count int) {
	leaving := f.leavingFor(u, v, math.Inf(1))
	if leaving.Empty() {
		return 0
	}
	sample := pathSample{serves: math.Inf(-1)}
	for c, last := f.cellAt(leaving.Lo), f.cellAt(leaving.Hi); c <= last; c++ {
		span := geom.Range{Lo: leaving.Clamp(f.begins + float64(c)*f.cell), Hi: leaving.Clamp(f.begins + float64(c+1)*f.cell)}
		time := max(v.open.Lo-span.Hi, 0)
		if time >= least[c] {
			continue
		}
		if v.arrival != Anywhere {
			count += 3
			time = max(time, f.straightFloor(u, v, span))
			if !f.convex && time < least[c] && span.Lo+time <= v.open.Hi+TimeEpsilon {
				if span.Hi > sample.serves {
					sample = f.sample(u, v, span, time)
				}
				time = max(time, f.walledFloor(u, v, span, sample))
			}
		}
		if span.Lo+time <= v.open.Hi+TimeEpsilon+lengthSlack/f.problem.Speed {
			least[c] = min(least[c], time)
		}
	}
	return count
}

// catchUp returns the least time of a leg to a target of some speed, which after a guessed time is at least some
// metres from where the leg begins. For each second by which the guess is off, it may be nearer by its speed.
func (m *model) catchUp(metres, guess, speed float64) float64 {
	excess := metres - m.problem.Speed*guess
	if excess >= 0 {
		return guess + excess/(m.problem.Speed+speed)
	}
	if speed >= m.problem.Speed {
		return 0
	}
	return guess + excess/(m.problem.Speed-speed)
}

// straightFloor bounds the legs from u to v that begin at some times, by the straight line.
func (m *model) straightFloor(u, v *node, leaving geom.Range) float64 {
	p, q := m.problem.WindowNodes[u.departure], m.problem.WindowNodes[v.arrival]
	a, b := p.Ends(leaving)
	guess := a.Dist(q.At(leaving.Lo)) / m.problem.Speed
	c, d := q.Ends(leaving.Shift(guess))
	return m.catchUp(geom.PointToSegment(geom.Vec{}, a.Sub(c), b.Sub(d)), guess, q.Velocity.Len())
}

// pathSample is the shortest path from one node at a time to another at a time. It serves legs that begin until some time.
type pathSample struct{ leave, arrive, length, serves float64 }

// sample returns a path for the legs from u to v that begin at some times and a while after, and take some time or more.
func (f *legFloors) sample(u, v *node, leaving geom.Range, time float64) pathSample {
	p, q := f.problem.WindowNodes[u.departure], f.problem.WindowNodes[v.arrival]
	// Short legs are the ones that walks take, so they may lose less.
	share := max(time/(subsetTuning.shortLeg*f.meanLeg), 1)
	loss := subsetTuning.sampleLoss * f.meanLeg * share * share * f.problem.Speed
	half := max(min(loss/(p.Velocity.Len()+q.Velocity.Len()), (u.open.Hi+u.dwell-leaving.Lo)/2), (leaving.Hi-leaving.Lo)/2)
	s := pathSample{leave: p.During.Clamp(leaving.Lo + half), serves: leaving.Lo + 2*half + TimeEpsilon}
	s.arrive = q.During.Clamp(s.leave + time)
	s.length = f.legs.Length(u.departure, s.leave, v.arrival, s.arrive)
	if math.IsInf(s.length, 1) {
		s.length = 0 // it may be lost only to rounding
	}
	return s
}

// walledFloor bounds the legs from u to v that begin at some times, by a path: no leg is shorter than
// that, less how far its two ends are from the path's.
func (m *model) walledFloor(u, v *node, leaving geom.Range, s pathSample) float64 {
	from, to := m.problem.WindowNodes[u.departure].Velocity.Len(), m.problem.WindowNodes[v.arrival].Velocity.Len()
	off := max(s.leave-leaving.Lo, leaving.Hi-s.leave)
	return m.catchUp(s.length-(from+to)*off, s.arrive-s.leave, to)
}
