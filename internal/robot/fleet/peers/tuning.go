package peers

// SilentAfter is how long after its last word a robot counts as silent, in seconds. It leaves a second of the
// two in which its targets should pass to the others.
const SilentAfter = 1.0

// TakenToStand is for how many seconds a tour takes another robot that stands to stay.
const TakenToStand = 4.0

// tuning holds seconds and metres.
var tuning = struct {
	coast, skew, settled            float64
	stir, swivel, stuck, queue      float64
	passing, foresight, near, stall float64
	cell, arrived, linger, giveUp   float64
	cells                           int
}{
	coast:   0.2, // how long a robot drives on after its last word: between 0 and the follower's planner_timeout
	skew:    0.5, // by how much two robots' clocks may differ, as the follower allows its planner's
	settled: 3,   // a robot that has stood so long is worth preparing a map for

	stir:   0.1,  // a robot has moved if it has by this much: five times the noise of a good localiser
	swivel: 0.35, // or has turned by so many radians, which is more than the follower's probe
	stuck:  1.5,  // leaves half a second of the two in which its targets should pass to the others
	queue:  10,   // how long it waits for another robot before that counts as stuck

	passing:   0.17, // beyond the followers' own gap: the margin that a tour adds to a body, and a little more
	foresight: 6,    // how many seconds of another's route a robot clears
	near:      1.5,  // the gap within which a robot that stands may be waiting for this one
	stall:     1,    // for how long it must have stood

	cell:    0.25, // of the search for a refuge: about a robot's radius
	arrived: 0.2,  // half the usual capture_radius, within which a robot is at its finish
	linger:  0.5,  // covers a replan of the other robot's, and the messages both ways
	giveUp:  4,    // a robot that stands so long while it has the way is not using it
	cells:   4000, // bounds that search: 250 m² of open floor, or some hundred metres of aisle
}
