package policy

import (
	"context"
	"time"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/planner"
)

// Params are the node's parameters that the policy reads.
type Params struct {
	MaxSpeed, MaxAccel, Escape, CaptureRadius float64
	Horizon, FitTolerance                     float64

	Search               string
	Partial              bool
	Work, SearchMemoryMB int64

	Replan                                           bool
	ReplanTimeLimit, ReplanDrift, ReplanLag, MinGain float64

	// Standing takes each target to stay where it is. Only the simulator sets it, for a chaser to compare with.
	Standing bool
}

// Occasion is why a tour is planned.
type Occasion uint8

// The occasions.
const (
	// Requested is a client's request, from where the robot is.
	Requested Occasion = iota
	// Elsewhere is a client's request from a given start. It will never be replanned.
	Elsewhere
	// UnderWay is a replan for a robot that may be moving.
	UnderWay
)

// Solver is planner.Solve, or another way of choosing targets.
type Solver = func(context.Context, planner.Problem, planner.Settings) (planner.Plan, error)

// Snapshot is all that one piece of planning reads. Nothing else may change what it refers to.
type Snapshot struct {
	Params
	Occasion Occasion
	Limit    time.Duration // zero for none
	Solver   Solver

	Frame       string
	Problem     planner.Problem // Plan fills in its Targets
	Velocity    orb.Point       // the robot's
	Predictions []Prediction    // in the order of their ids
	Bystanders  []Prediction    // the bodies that are not to be met
	Previous    []string        // the order of the tour before
	IdleSpot    *orb.Point      // where to wait if there is nobody to meet
}

// Plan returns a verified plan and its path, or a *msg.Failure. It leaves in s the problem that it solved.
func (s *Snapshot) Plan(ctx context.Context) (planner.Plan, msg.Path, error) {
	plan, err := (*search)(s).run(ctx)
	if err != nil {
		return plan, msg.Path{}, err
	}
	path, err := timedPath(s.Frame, plan.Trajectory)
	return plan, path, err
}
