package tour

import (
	"context"
	"time"
)

// Work is counted in steps of about one timed leg. What is stored for later use is charged at a
// fixed rate, whoever happens to compute it, so that counts do not depend on timing.
const (
	newPairSteps = 40  // a leg between two window nodes that are unlikely to have met before
	searchSteps  = 400 // one run of Algorithm 1
	clockSteps   = 256 // between looks at the clock
)

// How many of each cheaper operation count as one step. These are rough estimates of their cost.
const (
	estimatesPerStep = 6  // straight-line estimates of a move
	distancesPerStep = 12 // squared distances
	lookupsPerStep   = 16 // entries of the lookahead
	treeEdgesPerStep = 24 // candidate edges in Prim's algorithm
)

// budget is what a whole solve may still spend.
type budget struct {
	ctx      context.Context
	deadline time.Time // zero for none
	limit    int64     // zero for none
	spent    int64
	halt     Halt
}

func newBudget(ctx context.Context, work int64) *budget {
	deadline, _ := ctx.Deadline()
	return &budget{ctx: ctx, deadline: deadline, limit: work}
}

// expired reports whether the context has ended. It reads the clock itself, because the
// context's timer fires late while every core is busy. Any goroutine may call it.
func (b *budget) expired() bool {
	return b.ctx.Err() != nil || !b.deadline.IsZero() && time.Until(b.deadline) <= 0
}

// interrupted is expired, and makes that the reason to halt.
func (b *budget) interrupted() bool {
	if b.expired() {
		b.halt = Interrupted
	}
	return b.halt == Interrupted
}

// charge books work, and reports whether the search may go on.
func (b *budget) charge(steps int64) bool {
	b.spent += steps
	if !b.interrupted() && b.limit > 0 && b.spent >= b.limit {
		b.halt = OutOfWork
	}
	return b.halt == Done
}
