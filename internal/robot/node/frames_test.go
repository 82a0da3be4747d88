package node

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
)

func TestFramesThatMatchAPatternComeAndGoAsTargets(t *testing.T) {
	r := bare(t)
	r.SetMap(r.time, room(0))
	r.TrackFrames([]string{"/person_*", "person_1"})
	publish := func(seconds int, frames ...string) (ids []string) {
		for range 10 * seconds {
			for i, frame := range frames {
				r.AddTransforms(r.time, false, msg.Pose{Time: r.time, Position: orb.Point{5, float64(1 + i)}}.Stamped("map", frame))
			}
			r.run(0.1)
		}
		for _, target := range r.tracker.All() {
			ids = append(ids, target.ID)
		}
		return ids
	}
	if got := publish(1, "person_1", "person_2", "door", "person_2/head"); !slices.Equal(got, []string{"person_1", "person_2"}) {
		t.Errorf("got %v", got)
	}
	if got := publish(12, "person_1", "door", "person_3"); !slices.Equal(got, []string{"person_1", "person_3"}) || len(r.logged) > 0 {
		t.Errorf("got %v, and the log %q", got, r.logged)
	}
}
