package anneal

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// ring is the plainest Routes: a closed tour of points that lie evenly round a circle, of which some may be left out.
type ring struct {
	*Search
	size           int32
	order, was     []int32
	pending        []int32
	removed, joins int
}

func (r *ring) gap(a, b int32) float64 {
	return 2 * math.Abs(math.Sin(math.Pi*float64(a-b)/float64(r.size)))
}

func (r *ring) cost(order []int32) float64 {
	sum := 10 * float64(int(r.size)-len(order))
	for i, a := range order {
		sum += r.gap(a, order[(i+1)%len(order)])
	}
	return sum
}

func (r *ring) Begin()           { r.was, r.pending = slices.Clone(r.order), nil }
func (r *ring) Loss() float64    { return r.cost(r.order) - r.cost(r.was) }
func (r *ring) Keep()            {}
func (r *ring) Undo()            { r.order = r.was }
func (r *ring) Seed() int32      { return r.order[r.random.IntN(len(r.order))] }
func (r *ring) Missing() int     { return int(r.size) - len(r.was) }
func (r *ring) AnyAbsent() int32 { return r.random.Int32N(r.size) }

func (r *ring) Key(_ Order, target int32) float64 { return float64(target) }

func (r *ring) Near(target int32) (met, absent []int32) {
	for _, step := range []int32{1, -1, 2, -2, 3, -3} {
		if other := (target + step + r.size) % r.size; slices.Contains(r.was, other) {
			met = append(met, other)
		} else {
			absent = append(absent, other)
		}
	}
	return met, absent
}

func (r *ring) Stops(target int32) int {
	if slices.Contains(r.order, target) {
		return len(r.order)
	}
	return 0
}

func (r *ring) Join(a, b int32, _ float64) (changed, ok bool) {
	i, j := slices.Index(r.order, a), slices.Index(r.order, b)
	slices.Reverse(r.order[min(i, j)+1 : max(i, j)+1])
	r.joins++
	return true, true
}

func (r *ring) Remove(target int32, back, length int) (sides [2]int32, ok bool) {
	from := max(slices.Index(r.order, target)-back, 0)
	to := min(from+length, len(r.order))
	r.pending, r.removed = append(r.pending, r.order[from:to]...), max(r.removed, to-from)
	r.order = slices.Delete(r.order, from, to)
	return [2]int32{-1, -1}, len(r.order) > 0
}

func (r *ring) Retry(target int32) {
	if r.Stops(target) == 0 && !slices.Contains(r.pending, target) {
		r.pending = append(r.pending, target)
	}
}

func (r *ring) Recreate(float64) bool {
	r.Shuffle(r.pending)
	r.Sort(r.pending, r.ChooseOrder(true))
	for _, target := range r.pending {
		for i := range r.order {
			if !r.Blinks() {
				r.Offer(Place{Number: int32(i)})
			}
		}
		place := r.Cheapest(math.Inf(1), math.MaxInt, func(i int32, _ float64) float64 {
			return r.cost(slices.Insert(slices.Clone(r.order), int(i), target))
		})
		if place >= 0 {
			r.order = slices.Insert(r.order, int(place), target)
		}
	}
	return true
}

func TestEachKindOfMoveFindsTheWayRoundACircle(t *testing.T) {
	const size = 16
	for name, c := range map[string]struct {
		met    int
		tuning Tuning
	}{
		"exchanges":          {size, Tuning{ExchangeRate: 1, ExchangeTries: 1}},
		"ruins":              {size, Tuning{}},
		"absent neighbours":  {4, Tuning{AbsentRate: 0.5}},
		"absent from afield": {4, Tuning{AbsentAnywhere: 1}},
	} {
		random, r := rand.New(rand.NewPCG(1, 2)), &ring{size: size}
		c.tuning.LongestString, c.tuning.MostStrings, c.tuning.BlinkPeriod = 3, 2, 20
		r.Search = New(r, size, &c.tuning, random)
		for _, target := range random.Perm(size)[:c.met] {
			r.order = append(r.order, int32(target))
		}
		for move := range 1000 {
			r.Try(Cool([2]float64{0.3, 0.001}, float64(move)/1000))
		}
		if got, want := r.cost(r.order), size*r.gap(0, 1); got > want+1e-9 || r.removed > 3 || (r.joins > 0) != (c.tuning.ExchangeRate > 0) {
			t.Errorf("%s: %v costs %g, not %g, after strings of up to %d and %d exchanges", name, r.order, got, want, r.removed, r.joins)
		}
	}
}

// The law: if no place costs under its Least, Cheapest finds what trying them all does, and asks about fewer.
func TestCheapestMatchesTryingEveryPlace(t *testing.T) {
	random, s, asked := rand.New(rand.NewPCG(3, 4)), New(nil, 0, nil, nil), 0
	for range 100 {
		costs, most := make([]float64, 20), random.Float64()/4
		for i := range costs {
			costs[i] = random.Float64()
			s.Offer(Place{int32(i), costs[i] + random.Float64()/4, costs[i] - random.Float64()/4})
		}
		want := slices.Index(costs, slices.Min(costs))
		if costs[want] >= most {
			want = -1
		}
		got := s.Cheapest(most, math.MaxInt, func(i int32, _ float64) float64 {
			asked++
			return costs[i]
		})
		if int(got) != want || s.Offered() > 0 {
			t.Fatalf("of %v under %g it takes %d, not %d, and leaves %d listed", costs, most, got, want, s.Offered())
		}
	}
	if asked > 500 {
		t.Errorf("it asked about %d of 2000 places", asked)
	}
}

func TestARankingMatchesSorting(t *testing.T) {
	var r Ranking
	scores := rand.New(rand.NewPCG(5, 6)).Perm(50)
	var want []int32
	for i, score := range scores {
		r.Add(float64(score), int32(i), 7)
		want = append(want, int32(i))
	}
	slices.SortFunc(want, func(a, b int32) int { return cmp.Compare(scores[a], scores[b]) })
	if !slices.Equal(r.Items, want[:7]) {
		t.Errorf("it keeps %v, not %v", r.Items, want[:7])
	}
}
