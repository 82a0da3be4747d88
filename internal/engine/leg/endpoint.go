package leg

import (
	"math"
	"slices"

	"mtvg/internal/engine/geom"
)

// Exit is a free point at which an escape segment ends.
type Exit struct {
	Node   *WindowNode // stands there for all time
	Length float64     // of the segment
}

// NewEndpoint returns a window node that stays for all time at p, which is not free, and that
// straight escape segments join to the exits. There must be at least one. Search, Table and Timer
// take whichever exit makes a leg quickest. The node's Piece is that of the first exit.
func NewEndpoint(p geom.Vec, exits []*WindowNode) *WindowNode {
	c := newWindowNode(exits[0].Piece, geom.Vec{}, 0, p)
	for _, exit := range exits {
		c.Exits = append(c.Exits, Exit{exit, p.Dist(exit.At(0))})
	}
	return c
}

// Connected reports whether any path goes from c to o.
func (c *WindowNode) Connected(o *WindowNode) bool {
	switch {
	case c.Exits != nil:
		return slices.ContainsFunc(c.Exits, func(e Exit) bool { return o.Connected(e.Node) })
	case o.Exits != nil:
		return o.Connected(c)
	}
	return c.Joins(o.Piece)
}

// leaveByExits returns the soonest meeting over all exits. The function meet times the rest of
// the leg from one exit.
func (d Direction) leaveByExits(exits []Exit, time, speed float64, meet func(exit int, time float64) float64) float64 {
	best, sign := d.Never(), float64(d)
	for i, exit := range exits {
		if met := meet(i, time+sign*exit.Length/speed); sign*met < sign*best {
			best = met
		}
	}
	return best
}

// enterByExits returns the soonest time, within those given, at an endpoint. The function meet
// times the leg as far as one exit.
func (d Direction) enterByExits(exits []Exit, within geom.Range, speed float64, meet func(exit int, within geom.Range) float64) float64 {
	best, sign := d.Never(), float64(d)
	for i, exit := range exits {
		delay := sign * exit.Length / speed
		if met := meet(i, geom.Range{Lo: within.Lo - delay, Hi: within.Hi - delay}) + delay; sign*met < sign*best {
			best = min(max(met, within.Lo), within.Hi) // adding the delay back can round past an end
		}
	}
	return best
}

// meetByExits is Meet for a leg that has an endpoint with exits at either end.
func (s *Search) meetByExits(from Departure, to *WindowNode, within geom.Range, d Direction) float64 {
	switch {
	case from.node == to:
		return d.after(from.time, 0, s.speed, within)
	case from.node.Exits != nil:
		return d.leaveByExits(from.node.Exits, from.time, s.speed, func(exit int, time float64) float64 {
			departure := from.exits[exit]
			departure.time = time
			return s.Meet(departure, to, within, d)
		})
	}
	return d.enterByExits(to.Exits, within, s.speed, func(exit int, within geom.Range) float64 {
		return s.Meet(from, to.Exits[exit].Node, within, d)
	})
}

// pathByExits is Path for a leg that has an endpoint with exits at either end.
func (s *Search) pathByExits(from *WindowNode, t float64, to *WindowNode, u float64) []geom.Vec {
	if from == to {
		return []geom.Vec{from.At(t), to.At(u)}
	}
	var best []geom.Vec
	least := math.Inf(1)
	offer := func(path []geom.Vec) {
		if length := geom.PathLength(path); length < least {
			best, least = path, length
		}
	}
	if from.Exits != nil {
		for _, exit := range from.Exits {
			if rest := s.Path(exit.Node, t, to, u); rest != nil {
				offer(slices.Insert(rest, 0, from.At(t)))
			}
		}
		return best
	}
	for _, exit := range to.Exits {
		if rest := s.Path(from, t, exit.Node, u); rest != nil {
			offer(append(rest, to.At(u)))
		}
	}
	return best
}

// meetFunc is Table.Meet or Timer.Meet.
type meetFunc func(from int, time float64, to int, within geom.Range, d Direction) float64

// meetByExits is Meet for a leg that has an endpoint with exits at either end.
func (t *Table) meetByExits(meet meetFunc, from int, time float64, to int, within geom.Range, d Direction) float64 {
	switch exits := t.WindowNodes[from].Exits; {
	case from == to:
		return d.after(time, 0, t.Speed, within)
	case exits != nil:
		return d.leaveByExits(exits, time, t.Speed, func(exit int, time float64) float64 {
			return meet(t.exits[from][exit], time, to, within, d)
		})
	}
	return d.enterByExits(t.WindowNodes[to].Exits, within, t.Speed, func(exit int, within geom.Range) float64 {
		return meet(from, time, t.exits[to][exit], within, d)
	})
}

// lengthByExits is Length for a leg that has an endpoint with exits at either end.
func (t *Table) lengthByExits(length func(int, float64, int, float64) float64, from int, leave float64, to int, arrive float64) float64 {
	if from == to {
		return 0
	}
	if t.WindowNodes[from].Exits == nil {
		from, leave, to, arrive = to, arrive, from, leave
	}
	least := math.Inf(1)
	for i, exit := range t.WindowNodes[from].Exits {
		least = min(least, exit.Length+length(t.exits[from][i], leave, to, arrive))
	}
	return least
}

// leastByExits is Least from an endpoint with exits.
func (t *Table) leastByExits(from, to int) float64 {
	if from == to {
		return 0
	}
	least := math.Inf(1)
	for i, exit := range t.WindowNodes[from].Exits {
		least = min(least, exit.Length+t.Least(t.exits[from][i], to))
	}
	return least
}

// listExits numbers the exits of the table's endpoints, and lists at its end those that it lacks.
func (t *Table) listExits() {
	t.exits = map[int][]int{}
	for i, node := range t.WindowNodes {
		for _, exit := range node.Exits {
			number := slices.Index(t.WindowNodes, exit.Node)
			if number < 0 {
				number = len(t.WindowNodes)
				t.WindowNodes = append(slices.Clip(t.WindowNodes), exit.Node)
			}
			t.exits[i] = append(t.exits[i], number)
		}
	}
}
