package sense

import "math"

const (
	// scatterMemory is the time constant with which jumps are forgotten, in seconds.
	scatterMemory = 20.0
	// A jump under leastJump is rounding, and one over mostJump a new fix rather than noise. In metres.
	leastJump, mostJump = 0.002, 0.1
)

// Scatter estimates the noise of a position from its jumps, by an exponentially weighted mean square.
// The zero Scatter has seen none.
type Scatter struct{ time, weight, squares float64 }

// Add takes the length of a jump, or zero for none, and returns the standard deviation on each axis.
func (s *Scatter) Add(now, jump float64) float64 {
	kept := math.Exp(-max(now-s.time, 0) / scatterMemory)
	s.time, s.weight, s.squares = now, kept*s.weight, kept*s.squares
	if jump > leastJump {
		jump = min(jump, mostJump)
		s.weight, s.squares = s.weight+1, s.squares+jump*jump
	}
	// A jump is the difference of two errors, each on two axes. Without new ones the estimate fades.
	return math.Sqrt(s.squares / max(s.weight, 1) / 4)
}
