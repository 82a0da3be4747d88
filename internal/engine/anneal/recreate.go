package anneal

import (
	"cmp"
	"slices"
)

// Order is a way to sort the pending targets.
type Order int

// The orders.
const (
	AtRandom Order = iota
	ByWorth
	ByClosing
	FarthestFirst
)

// ChooseOrder returns a random order. Worth counts only while targets are left out, and closing only if timed.
func (s *Search) ChooseOrder(timed bool) Order {
	t := s.tuning
	switch choice := s.random.Float64(); {
	case choice < t.WorthRate && s.routes.Missing() > 0:
		return ByWorth
	case choice >= t.WorthRate && choice < t.WorthRate+t.ClosingRate && timed:
		return ByClosing
	case choice > 1-t.FarthestRate:
		return FarthestFirst
	}
	return AtRandom
}

// Sort puts targets in an order. It keeps that of those which tie.
func (s *Search) Sort(targets []int32, by Order) {
	if by == AtRandom {
		return
	}
	for _, target := range targets {
		s.keys[target] = s.routes.Key(by, target)
	}
	slices.SortStableFunc(targets, func(a, b int32) int { return cmp.Compare(s.keys[a], s.keys[b]) })
}

// Shuffle puts targets in a random order.
func (s *Search) Shuffle(targets []int32) {
	s.random.Shuffle(len(targets), func(i, j int) { targets[i], targets[j] = targets[j], targets[i] })
}

// Place is somewhere to insert a target, as Routes numbers them.
type Place struct {
	Number int32
	// Guess ranks the places, and the insertion costs about Least or more.
	Guess, Least float64
}

// Blinks reports whether the next place is to be overlooked, which keeps greedy insertion from undoing each ruin.
func (s *Search) Blinks() bool {
	s.blink--
	if s.blink >= 0 {
		return false
	}
	s.blink = s.random.IntN(2 * s.tuning.BlinkPeriod)
	return true
}

// Offer lists a place for the next call of Cheapest.
func (s *Search) Offer(p Place) { s.places = append(s.places, p) }

// Offered returns how many places are listed.
func (s *Search) Offered() int { return len(s.places) }

// Cheapest is greedy insertion. It asks what up to some number of the listed places cost, the likeliest
// first, and returns the number of the cheapest, or −1 if none costs less than most. That place is the
// last for which cost returned less than the most that it was given.
func (s *Search) Cheapest(most float64, tries int, cost func(place int32, most float64) float64) int32 {
	chosen := int32(-1)
	for ; tries > 0; tries-- {
		k := -1
		for j := range s.places {
			if p := &s.places[j]; p.Least < most && (k < 0 || p.Guess < s.places[k].Guess) {
				k = j
			}
		}
		if k < 0 {
			break
		}
		number, last := s.places[k].Number, len(s.places)-1
		s.places[k], s.places = s.places[last], s.places[:last]
		if c := cost(number, most); c < most {
			chosen, most = number, c
		}
	}
	s.places = s.places[:0]
	return chosen
}
