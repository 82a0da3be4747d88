package track_test

import (
	"fmt"

	"github.com/paulmach/orb"

	"mtvg/planner/track"
)

// A cart goes east, then north. Before it sets out its track is a known future, and afterwards a history.
func ExampleWindows() {
	var samples []track.Sample
	for t := 0.0; t <= 8; t += 0.5 {
		samples = append(samples, track.Sample{Time: t, Position: orb.Point{min(t, 4), max(t-4, 0)}})
	}
	for _, now := range []float64{0, 8} {
		for _, w := range track.Windows(samples, now, track.Defaults()) {
			fmt.Printf("at %g s: from %g to %g s, at %.1f with velocity %.1f\n", now, w.Start, w.End, w.Position, w.Velocity)
		}
	}
	// Output:
	// at 0 s: from 0 to 4 s, at [0.0 0.0] with velocity [1.0 0.0]
	// at 0 s: from 4 to 8 s, at [4.0 0.0] with velocity [0.0 1.0]
	// at 8 s: from 8 to 68 s, at [4.0 4.0] with velocity [0.0 1.0]
}
