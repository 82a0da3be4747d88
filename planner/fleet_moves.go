package planner

import (
	"math"
	"slices"

	"github.com/paulmach/orb/planar"
)

// move plans a few robots again, with some change to their shares or to who gives way. It tries harder
// the staler the search is, from 0 to 1.
func (d *dispatcher) move(stale float64) {
	t := &dispatchTuning
	growth := float64(t.mostDriveWork / t.driveWork)
	try := attempt{
		robots: d.lastFirst(d.best.tours), shares: d.sharesOf(d.best.tours), grace: t.grace * d.random.ExpFloat64() * float64(d.random.IntN(3)),
		work: t.driveWork * int64(math.Pow(growth, min(0.3+stale, 1)*d.random.Float64())),
	}
	// Mostly it is the last robot that matters, or any if targets are left out.
	if !d.isWhole() || d.random.IntN(4) == 0 {
		d.shuffle(try.robots)
	}
	switch kind := d.random.IntN(8); {
	case d.best.tours == nil || kind == 0:
		if d.ideals != nil && (d.best.tours == nil || d.random.IntN(2) == 0) {
			try.shares = d.sharesOf(d.ideals)
		}
		d.shuffle(try.robots)
		d.hold(&try)
	case kind == 1:
		try.robots = try.robots[:1]
	case kind <= 3:
		d.shuffle(try.robots[1:])
		try.robots = try.robots[:min(len(try.robots), 2+d.random.IntN(2))]
		if kind == 3 {
			d.shuffle(try.robots)
			d.hold(&try)
		}
	default:
		d.passOn(&try, kind == 4)
	}
	d.replan(try)
}

func (d *dispatcher) shuffle(robots []int) {
	d.random.Shuffle(len(robots), func(i, j int) { robots[i], robots[j] = robots[j], robots[i] })
}

// hold now and then makes the first robot give way in part or set out late, or the others retreat, so that they get past it.
func (d *dispatcher) hold(try *attempt) {
	r := d.Robots[try.robots[0]]
	switch d.random.IntN(4) {
	case 0:
		// In an aisle that is only just wide enough, the share must be very nearly a half.
		try.courtesy = 0.5 + d.random.NormFloat64()*0.3*math.Pow(d.random.Float64(), 3)
	case 1:
		try.retreat = true
	}
	if d.MayOverlap || d.random.IntN(2) == 0 {
		return
	}
	span := 10 * d.room(try.robots[0], try.robots[1]) / r.MaxSpeed
	if d.ideals != nil {
		span = max(span, d.relaxed.Best.Finish)
	}
	try.delay = span * math.Pow(d.random.Float64(), 2)
}

// passOn gives a string of the first robot's targets to another that passes near, and may take one back in exchange.
func (d *dispatcher) passOn(try *attempt, exchange bool) {
	from := try.robots[0]
	share, visits := try.shares[from], d.best.tours[from].Visits
	to, first, place, least := -1, 0, 0, math.Inf(1)
	for range min(len(share), 1+d.random.IntN(4)) {
		k := d.random.IntN(len(share))
		for r, t := range d.best.tours {
			if r == from || !d.Targets[share[k]].allows(t.Robot) {
				continue
			}
			// The score is a guess at its new finish, with noise so that every robot gets its turn.
			for i := range len(t.Visits) + 1 {
				a, b := t.Trajectory[0].Position, t.Trajectory[len(t.Trajectory)-1].Position
				if i > 0 {
					a = t.Visits[i-1].RobotPosition
				}
				if i < len(t.Visits) {
					b = t.Visits[i].RobotPosition
				}
				at := visits[k].Position
				detour := (planar.Distance(a, at) + planar.Distance(at, b) - planar.Distance(a, b)) / d.Robots[r].MaxSpeed
				if score := (detour + max(t.FinishTime+detour-d.best.finish, 0)) * (0.2 + d.random.Float64()); score < least {
					to, first, place, least = r, k, i, score
				}
			}
		}
	}
	if to < 0 {
		try.robots = try.robots[:1]
		return
	}
	length := 1 + d.random.IntN(dispatchTuning.longestString)*d.random.IntN(2)
	first = max(first-d.random.IntN(length), 0)
	last := min(first+length, len(share))
	passed, back := slices.Clone(share[first:last]), []int(nil)
	if theirs := try.shares[to]; exchange && len(theirs) > 0 {
		place = min(max(place-d.random.IntN(2), 0), len(theirs)-1)
		back, try.shares[to] = []int{theirs[place]}, slices.Delete(slices.Clone(theirs), place, place+1)
	}
	try.shares[from], try.shares[to] = slices.Replace(share, first, last, back...), slices.Insert(try.shares[to], place, passed...)
	try.robots = []int{to, from}
	d.shuffle(try.robots)
}
