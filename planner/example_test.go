package planner_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"time"

	"github.com/paulmach/orb"

	"mtvg/planner"
	"mtvg/planner/space"
)

func Example() {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Second)
	defer cancel()

	shelf := orb.Polygon{{{4, -2}, {5, -2}, {5, 2}, {4, 2}}}
	floor, err := space.Prepare(ctx, space.World{Obstacles: []orb.Polygon{shelf}, Radius: 0.25})
	if err != nil {
		log.Fatal(err)
	}
	plan, err := planner.Solve(ctx, planner.Problem{
		Space: floor, Start: orb.Point{0, 0}, MaxSpeed: 1,
		Targets: []planner.Target{
			{ID: "cart", Windows: []planner.Window{{End: math.Inf(1), Position: orb.Point{8, -3}, Velocity: orb.Point{0, 0.4}}}},
			{ID: "lift", Dwell: 2, Windows: []planner.Window{{Start: 12, End: 20, Position: orb.Point{2, 4}}}},
		},
	}, planner.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, back at %.1f s\n", plan.Status, plan.FinishTime)
	for _, visit := range plan.Visits {
		fmt.Printf("%s at %.1f s\n", visit.Target, visit.Time)
	}
	// Output:
	// optimal, back at 22.4 s
	// cart at 9.0 s
	// lift at 15.9 s
}
