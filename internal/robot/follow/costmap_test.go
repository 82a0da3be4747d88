package follow

import (
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
)

// onCostmap returns a rig with no radius on a costmap of 0.1 m cells. It has a wall at x from 6 to 6.1 and y
// up to 5, inflated by two cells.
func onCostmap(t *testing.T, drive string, x, y float64) *rig {
	r := newRig(t, drive)
	r.params.Shape = sense.Shape{OccupiedThreshold: 99}
	m := hall(false)
	for y := range 52 {
		copy(m.Data[y*100+58:], []int8{99, 99, 99, 99, 99})
		if y < 50 {
			m.Data[y*100+60] = 100
		}
	}
	_ = r.SetMap(m)
	r.pose.Position = orb.Point{x, y}
	return r
}

func TestFromTheInscribedZoneItGoesRoundAWall(t *testing.T) {
	for _, drive := range []string{Differential, Holonomic} {
		r := onCostmap(t, drive, 5.81, 3)
		r.follow([3]float64{10, 5.81, 3}, [3]float64{10.1, 5.8, 3}, [3]float64{13, 5.8, 5.2}, [3]float64{13.6, 6.3, 5.2}, [3]float64{16.5, 6.8, 3})
		for r.pose.Time < 20 {
			r.SetNextTarget(msg.NextTarget{ID: "a", Time: r.pose.Time, Position: orb.Point{6.8, 3}, MeetTime: 16.5, CaptureRadius: 0.3})
			r.params.ApproachDistance = 3 // so that the meeting is soon enough to close in on
			if r.until(r.pose.Time + period); r.around.world.SolidClearance(r.pose.Position, r.pose.Position, 1) < 0.189 {
				t.Fatalf("%s: it nears the wall, at %v", drive, r.pose.Position)
			}
		}
		r.wantAt(20, 6.8, 3, 0.3)
	}
}

func TestAnEscapeInLineWithThePathIsNotBlocked(t *testing.T) {
	r := onCostmap(t, Differential, 5.83, 1)
	r.follow([3]float64{10, 5.83, 1}, [3]float64{14.5, 2, 1})
	r.wantAt(18, 2, 1, 0.06)
}

func TestAnEscapeThroughAWallIsBlocked(t *testing.T) {
	r := onCostmap(t, Differential, 5.9, 1)
	r.follow([3]float64{10, 5.9, 1}, [3]float64{10.5, 6.3, 1}, [3]float64{12, 7, 2})
	r.wantStopped("blocked")
}
