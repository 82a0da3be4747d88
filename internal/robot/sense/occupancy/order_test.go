package occupancy

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestMapsAndPatchesAreAppliedInTheOrderOfSending(t *testing.T) {
	// A capital is a map and a small letter a patch, each with the time at which it was sent, or 0.
	for arrivals, want := range map[string]string{
		"M1 p2":          "M1 p2",
		"p2 M1":          "M1 p2",
		"p1 M2":          "M2",
		"M2 p1":          "M2",
		"M1 p2 M1 p2":    "M1 p2",
		"M1 p3 M2":       "M1 p3 M2 p3",
		"p0 M0 p0 M0":    "M0 p0 p0 M0",
		"p2 p2 M1 M1 M3": "M1 p2 M3",
	} {
		var got []string
		o := Order{
			Set:   func(m Map) { got = append(got, fmt.Sprint("M", m.Width)) },
			Patch: func(p Patch) { got = append(got, fmt.Sprint("p", p.X)) },
		}
		for arrival := range strings.FieldsSeq(arrivals) {
			if n := int(arrival[1] - '0'); arrival[0] == 'M' {
				o.TakeMap(Map{Width: n}, time.Unix(int64(n), 0))
			} else {
				o.TakePatch(Patch{X: n}, time.Unix(int64(n), 0))
			}
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", arrivals, got, want)
		}
	}
}
