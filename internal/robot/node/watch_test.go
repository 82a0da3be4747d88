package node

import (
	"slices"
	"testing"

	"mtvg/internal/robot/msg"
)

// goal is a mission that a test follows.
type goal struct {
	cancel   func(float64)
	progress []msg.Progress
	ends     []msg.MissionEnd
}

func (r *rig) goal(request msg.Request) *goal {
	g := &goal{}
	g.cancel = r.Node.Run(r.time, request, msg.Watcher{
		Progress: func(p msg.Progress) { g.progress = append(g.progress, p) },
		End:      func(e msg.MissionEnd) { g.ends = append(g.ends, e) },
	})
	return g
}

func (g *goal) wantEnd(t *testing.T, state msg.MissionState, code msg.Code, skipped int) {
	t.Helper()
	if len(g.ends) != 1 || g.ends[0].State != state || g.ends[0].Code != code || len(g.ends[0].Skipped) != skipped || g.ends[0].Message == "" {
		t.Fatalf("got %+v, want one end that is %s, with %d skipped", g.ends, state, skipped)
	}
}

func TestAWatchedMissionEndsOnceAndForGood(t *testing.T) {
	r := ready(t)
	r.drives = true
	g := r.goal(msg.Request{})
	r.run(25)
	g.wantEnd(t, msg.MissionFinished, msg.OK, 0)
	first, last := g.progress[0], g.progress[len(g.progress)-1]
	if !slices.Equal(g.ends[0].Met, []string{"a"}) || !slices.Equal(first.Next, []string{"a"}) || first.Remaining != 1 || first.FinishTime < 120 || last.Met != 1 {
		t.Errorf("met %v, from %+v to %+v", g.ends[0].Met, first, last)
	}
	tours := len(r.tours)
	r.add("late", 5, 5, 0, 0)
	if r.run(2); len(r.tours) != tours {
		t.Errorf("it set out again: %s", r.last().Message)
	}
}

func TestCancellingAWatchedMissionLeavesALaterOneAlone(t *testing.T) {
	r := ready(t)
	r.goal(msg.Request{Targets: []string{"nobody"}}).wantEnd(t, msg.MissionFailed, msg.NoTargets, 0)
	first, second := r.goal(msg.Request{}), r.goal(msg.Request{})
	first.cancel(r.time)
	first.wantEnd(t, msg.MissionPreempted, msg.Cancelled, 1)
	if len(second.ends) > 0 || len(r.last().Path.Poses) == 0 {
		t.Fatalf("the second has ended: %+v", second.ends)
	}
	second.cancel(r.time)
	if second.wantEnd(t, msg.MissionCancelled, msg.Cancelled, 1); len(r.last().Path.Poses) > 0 {
		t.Error("the path is still there")
	}
}
