package ledger

import (
	"fmt"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sense/targets"
	"mtvg/planner/track"
)

// seeing returns tracks of things that stand at x = 0, 1 and so on.
func seeing(ids ...string) *targets.Set {
	var set targets.Set
	for i, id := range ids {
		if id != "-" {
			_ = set.Add("tracker", 15, targets.Report{ID: id, Sample: track.Sample{Time: 1, Position: orb.Point{float64(i), 0}}})
		}
	}
	return &set
}

func TestATargetIsKnownByItsPlaceWhereNamesDiffer(t *testing.T) {
	for _, c := range []struct {
		theirs, ours *targets.Set
		id, want     string
		found        bool
	}{
		{seeing("a", "b"), seeing("a", "b"), "b", "b", true},
		{seeing("a", "b"), seeing("x", "y"), "b", "y", true},
		{seeing("a", "-", "b"), seeing("b", "-", "a"), "b", "a", true},
		{seeing("", ""), seeing("-", "", ""), "unnamed-2", "unnamed-1", true},
		{seeing("a", "b"), seeing("a"), "b", "b", false},
		{seeing(), seeing(""), "unnamed-1", "", false},
	} {
		if got, found := Resolve(c.ours, Refer(c.theirs, c.id, 1), 1); got != c.want || found != c.found {
			t.Errorf("%s among %v is %q, %t among %v", c.id, c.theirs.All(), got, found, c.ours.All())
		}
	}
}

func TestAMeetingIsPassedOnAndCountsOnce(t *testing.T) {
	var first, second, third Ledger
	a, b := seeing("a", "b"), seeing("x", "y")
	first.Add("r1", 1, "a")
	first.Add("r1", 1, "b")
	second.Add("r2", 1, "y")
	if news := second.Merge(b, 1, first.Meetings(a, 1)); !slices.Equal(news, []string{"x"}) {
		t.Errorf("the news is %v", news)
	}
	third.Merge(seeing(), 1, second.Meetings(b, 1)) // before it sees anything
	for range 2 {
		third.Merge(a, 1, second.Meetings(b, 1))
	}
	if met, _ := third.Met(); !slices.Equal(met, []string{"a", "b"}) || !third.Has("a") {
		t.Errorf("the third knows of %v", met)
	}
	third.Reuse("a")
	if third.Merge(a, 1, first.Meetings(a, 1)); third.Has("a") {
		t.Error("a name that has passed to another thing is met again")
	}
}

func TestOldMeetingsAreForgottenButNotWithLiveTargets(t *testing.T) {
	var l Ledger
	live := seeing("0")
	for i := range 2 * maxEntries {
		l.Add("r1", float64(1+i), fmt.Sprint(i))
	}
	all, few := l.Meetings(live, 5000), l.Meetings(live, 5000.1)
	if met, forgotten := l.Met(); len(all) != maxEntries+1 || len(few) != 1 || !l.Has("0") || len(met)+forgotten != 2*maxEntries {
		t.Errorf("it sends %d and then %d, and counts %d and %d", len(all), len(few), len(met), forgotten)
	}
}
