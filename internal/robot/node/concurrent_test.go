package node

import (
	"context"
	"maps"
	"sync"
	"testing"
	"testing/synctest"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

func threaded(_ *Params, o *Options) { o.Inline = false }

func TestPlanningBlocksNoInputAndEveryRequestIsAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := ready(t, threaded, solveWith(func(ctx context.Context, _ planner.Problem, _ planner.Settings) (planner.Plan, error) {
			<-ctx.Done()
			return planner.Plan{Status: planner.Unknown}, nil
		}))
		synctest.Wait()
		replies := map[msg.Code]int{}
		ask := func(times int) {
			for range times {
				r.Plan(r.time, msg.Request{TimeLimit: 1000}, func(t msg.Tour) { replies[t.Code]++ })
			}
		}
		ask(1 + maxQueue + 3)
		r.SetMap(r.time, room(100, [4]float64{6, 2, 7, 8}))
		r.run(1)
		r.Markers(r.time, true)
		r.Cancel(r.time)
		ask(2)
		r.Close()
		ask(1)
		if want := (map[msg.Code]int{msg.Busy: 3, msg.Cancelled: 1 + maxQueue + 2 + 1}); !maps.Equal(replies, want) {
			t.Errorf("got %v, want %v", replies, want)
		}
	})
}

func TestARequestWaitsForTheMapThatCameBeforeIt(t *testing.T) {
	r := ready(t, threaded)
	for i := range 10 {
		r.SetMap(r.time, room(int8(100*(i%2)), [4]float64{6, 0, 7, 10}))
		reply := make(chan msg.Tour, 1)
		r.Plan(r.time, msg.Request{}, func(t msg.Tour) { reply <- t })
		if got, want := (<-reply).Code, []msg.Code{msg.OK, msg.Infeasible}[i%2]; got != want {
			t.Fatalf("round %d: %s, want %s", i, got, want)
		}
	}
}

func TestManyClientsAtOnce(t *testing.T) {
	r := ready(t, threaded)
	now := r.time
	var clients sync.WaitGroup
	for range 8 {
		clients.Go(func() {
			for range 5 {
				reply := make(chan msg.Tour, 1)
				r.Plan(now, msg.Request{}, func(t msg.Tour) { reply <- t })
				if tour := <-reply; tour.Code != msg.OK {
					t.Error(tour.Message)
				}
			}
		})
	}
	for i := range 4 {
		r.SetMap(now, room(100, [4]float64{6, 2, 7, 3 + float64(i)}))
		r.run(0.1)
		r.Markers(now, false)
		r.Diagnostics(now)
	}
	clients.Wait()
}
