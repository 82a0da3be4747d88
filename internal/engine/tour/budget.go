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
	estimatesPerStep = 6   // straight-line estimates of a move
	shiftsPerStep    = 8   // visits that are passed over, or shifted in time
	lookupsPerStep   = 16  // entries of the lookahead
	treeEdgesPerStep = 24  // candidate edges in Prim's algorithm
	walksPerStep     = 32  // labels of ng-routes that are compared
	productsPerStep  = 200 // terms of a dot product
)

// Budget is what a whole solve may still spend.
type Budget struct {
	ctx      context.Context
	deadline time.Time // zero for none
	began    time.Time
	limit    int64 // zero for none
	Spent    int64
	Halt     Halt
}

// NewBudget returns a budget of work, or of no limit if that is zero, that ends with the context.
func NewBudget(ctx context.Context, work int64) *Budget {
	deadline, _ := ctx.Deadline()
	return &Budget{ctx: ctx, deadline: deadline, began: time.Now(), limit: work}
}

// Expired reports whether the context has ended. It reads the clock itself, because the
// context's timer fires late while every core is busy. Any goroutine may call it.
func (b *Budget) Expired() bool {
	return b.ctx.Err() != nil || !b.deadline.IsZero() && time.Until(b.deadline) <= 0
}

// Used returns the share of the work that was spent before this turn, or without a limit on that, the
// share of the time. It is zero if there is no limit at all.
func (b *Budget) Used() float64 {
	switch {
	case b.limit > 0:
		return float64(b.Spent) / float64(b.limit)
	case b.deadline.IsZero():
		return 0
	}
	return float64(time.Since(b.began)) / float64(b.deadline.Sub(b.began))
}

// foreseen returns about how many steps the whole budget buys, or +Inf if there is no limit.
func (b *Budget) foreseen() float64 { return float64(b.Spent+1) / b.Used() }

// interrupted is Expired, and makes that the reason to halt.
func (b *Budget) interrupted() bool {
	if b.Expired() {
		b.Halt = Interrupted
	}
	return b.Halt == Interrupted
}

// Charge books work, and reports whether the search may go on.
func (b *Budget) Charge(steps int64) bool {
	b.Spent += steps
	if !b.interrupted() && b.limit > 0 && b.Spent >= b.limit {
		b.Halt = OutOfWork
	}
	return b.Halt == Done
}

// Share returns a context that ends after a share of the time that another has left, if that has a deadline.
func Share(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if deadline, limited := ctx.Deadline(); limited {
		return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
	}
	return context.WithCancel(ctx)
}
