package traffic

import (
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/vec"
)

func TestRobotsWaitSpreadAlongTheTraffic(t *testing.T) {
	var m Memory
	for range quorum {
		var r route
		for i := range 9 {
			r.points = append(r.points, orb.Point{float64(i), float64(-2 * i)})
		}
		m.past = append(m.past, &r)
	}
	robots := []orb.Point{{9, 9}, {0, -20}, {4, -7}}
	for i, want := range []orb.Point{{1, -2}, {7, -14}, {4, -8}} {
		if got, ok := m.Post(robots[i], []orb.Point{robots[(i+1)%3], robots[(i+2)%3]}); !ok || vec.Dist(got, want) > 0 {
			t.Errorf("the robot at %v waits at %v, want %v", robots[i], got, want)
		}
	}
}
