package anneal

import "slices"

// ruin removes strings of stops, at a seed and then at its neighbours, and retries some targets that were left out.
func (s *Search) ruin() bool {
	t, seed := s.tuning, s.routes.Seed()
	if seed < 0 {
		return false
	}
	strings := 1 + s.random.IntN(t.MostStrings)
	near, _ := s.routes.Near(seed)
	s.centres, s.sides = append(append(s.centres[:0], seed), near...), s.sides[:0]
	for _, centre := range s.centres {
		stops := s.routes.Stops(centre)
		if stops == 0 || slices.Contains(s.sides, centre) { // a string there would only widen a gap
			continue
		}
		length := 1 + s.random.IntN(min(t.LongestString, max((stops+1)/2, min(stops, t.ShortRoute))))
		sides, ok := s.routes.Remove(centre, s.random.IntN(length), length)
		if !ok {
			return false
		}
		s.sides = append(s.sides, sides[:]...)
		strings--
		if strings == 0 {
			break
		}
	}
	s.retryAbsent(seed)
	return true
}

// retryAbsent makes pending some targets that were left out: near a seed, and anywhere.
func (s *Search) retryAbsent(seed int32) {
	missing := s.routes.Missing()
	if missing == 0 {
		return
	}
	s.routes.Retry(seed)
	_, absent := s.routes.Near(seed)
	for _, target := range absent {
		if s.random.Float64() < s.tuning.AbsentRate {
			s.routes.Retry(target)
		}
	}
	for range min(missing, s.tuning.AbsentAnywhere) {
		s.routes.Retry(s.routes.AnyAbsent())
	}
}
