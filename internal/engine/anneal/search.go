package anneal

import (
	"math"
	"math/rand/v2"
)

// Routes is a tour being edited. A move lasts from Begin to Keep or Undo. A target is pending from its
// removal until it is inserted or left out. An allowance is the most Loss with which the move is kept.
type Routes interface {
	Begin()
	// Loss returns how much worse the move has made the tour.
	Loss() float64
	Keep()
	Undo()

	// Seed returns a random target to make a move round, or a negative number if there is none.
	Seed() int32
	// Near returns a target's candidate lists, nearest first: targets that have a stop, and ones that are left out.
	// They may be out of date, and hold until the next call.
	Near(target int32) (met, absent []int32)
	// Stops returns the length of the route that stops for a target, or zero.
	Stops(target int32) int
	// Missing returns how many targets were left out when the move began, and AnyAbsent, if some were, a random one.
	Missing() int
	AnyAbsent() int32

	// Join tries to make two stops consecutive by changing two or three legs. It changes nothing if the new
	// legs alone exceed the allowance. Otherwise it reports whether the changed routes can be driven.
	Join(a, b int32, allowance float64) (changed, ok bool)
	// Remove makes pending a string of up to length stops, which begins up to back stops before a target's. It
	// returns what lies on either side of the gap, and whether that can be bridged.
	Remove(target int32, back, length int) (sides [2]int32, ok bool)
	// Retry makes a target pending if it is left out.
	Retry(target int32)
	// Recreate inserts the pending targets, by Sort and Cheapest. It reports false if that is plainly no gain.
	Recreate(allowance float64) bool
	// Key returns what sorts a pending target, least first.
	Key(by Order, target int32) float64
}

// Tuning steers the choice of moves. Each kind of Routes has its own values.
type Tuning struct {
	// ExchangeRate of the moves are exchanges, which try ExchangeTries neighbours.
	ExchangeRate  float64
	ExchangeTries int
	// A ruin removes up to MostStrings strings of up to LongestString stops, and half of a route unless that has only ShortRoute.
	LongestString, MostStrings, ShortRoute int
	// It retries AbsentRate of the neighbours that are left out, and AbsentAnywhere others.
	AbsentRate     float64
	AbsentAnywhere int
	// The shares of the moves that use each Order, where it applies. The rest use a random one.
	WorthRate, ClosingRate, FarthestRate float64
	// An insertion overlooks one place in BlinkPeriod.
	BlinkPeriod int
}

// Search makes moves on some routes.
type Search struct {
	routes Routes
	tuning *Tuning
	random *rand.Rand

	places []Place
	blink  int // the places until one is overlooked

	centres, sides []int32   // scratch
	keys           []float64 // by target
}

// New returns a search of routes whose targets are numbered from zero up to a size.
func New(routes Routes, size int, tuning *Tuning, random *rand.Rand) *Search {
	return &Search{routes: routes, tuning: tuning, random: random, keys: make([]float64, size)}
}

// Cool returns a value that falls geometrically, from the first of a pair to the second, as a phase goes from 0 to 1.
func Cool(ends [2]float64, phase float64) float64 { return ends[0] * math.Pow(ends[1]/ends[0], phase) }

// Try makes one move, and keeps it by the Metropolis criterion, which is drawn ahead so that a move can give up early.
func (s *Search) Try(temperature float64) {
	allowance := temperature * s.random.ExpFloat64()
	s.routes.Begin()
	var made bool
	if s.random.Float64() < s.tuning.ExchangeRate {
		made = s.exchange(allowance)
	} else {
		made = s.ruin() && s.routes.Recreate(allowance)
	}
	if made && s.routes.Loss() <= allowance {
		s.routes.Keep()
	} else {
		s.routes.Undo()
	}
}

// exchange joins a random stop to one of its neighbours, and favours the nearer.
func (s *Search) exchange(allowance float64) bool {
	a := s.routes.Seed()
	if a < 0 {
		return false
	}
	near, _ := s.routes.Near(a)
	if s.routes.Stops(a) == 0 || len(near) == 0 {
		return false
	}
	for range s.tuning.ExchangeTries {
		b := near[min(s.random.IntN(len(near)), s.random.IntN(len(near)))]
		if s.routes.Stops(b) == 0 {
			continue
		}
		if changed, ok := s.routes.Join(a, b, allowance); changed {
			return ok
		}
	}
	return false
}
