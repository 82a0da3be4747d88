package tour

// This file holds what steers each search. No value here can make a tour invalid or a bound false.
// "By trial" means chosen by trial on generated problems, without a systematic sweep. "Not tuned"
// means that the value is a judgement, and that no comparison with another is on record.

// portfolioTuning shares the two threads among the searches.
var portfolioTuning = struct {
	// Turns, in steps, begin short, so that an easy proof is seen at once, and grow by one part in
	// turnGrowth to a few milliseconds. Not tuned.
	firstTurn, longestTurn, turnGrowth int64
	// With more than crowdedAbove targets open at once a proof is unlikely, and the local searches
	// get most of both threads. Not tuned.
	crowdedAbove int
	// With more than manyLegsAbove open at once, every window node will have many legs timed from
	// it, so the timers turn to the table manyLegsFactor times as soon. Not tuned.
	manyLegsAbove  int
	manyLegsFactor uint8
	// A search that is out of favour gets one round in minorPeriod, or in twice as many. Not tuned.
	minorPeriod int
	// The local search is stale after staleSteps × targets² steps without a better tour. Once
	// memory has stopped the beams, it ends after giveUpAfter times as many. Not tuned.
	staleSteps, giveUpAfter float64
}{
	firstTurn: 1 << 10, longestTurn: 1 << 16, turnGrowth: 4,
	crowdedAbove: 36, manyLegsAbove: 10, manyLegsFactor: 10,
	minorPeriod: 4, staleSteps: 200, giveUpAfter: 20,
}

// beamTuning steers the iterative beam search.
var beamTuning = struct {
	// Each beam is widthFactor times as wide as the last, so that all before the last cost a
	// third of it. Not tuned.
	firstWidth, widthFactor int
	// The Held–Karp bound needs the paths between all targets, so it joins in only from
	// heldKarpFromWidth, and only with more than heldKarpAbove targets open at once: with fewer,
	// the windows decide. Not tuned.
	heldKarpFromWidth, heldKarpAbove int
	// The bound prunes states only if, at the root, it is more than this share of the best tour's
	// duration. A looser one does not repay its cost at each set. Not tuned.
	heldKarpUseful float64
	// The lookahead takes the straight line's word, without finding the path, where there is time
	// for a detour this many times as long. That only weakens the pruning. Not tuned.
	ampleDetour float64
}{firstWidth: 16, widthFactor: 4, heldKarpFromWidth: 256, heldKarpAbove: 5, heldKarpUseful: 0.7, ampleDetour: 3}

// heldKarpTuning steers the Held–Karp bound.
var heldKarpTuning = struct {
	// The subgradient step begins at firstStep times the mean leg, and shrinks geometrically to
	// lastStep times that over the rounds. Not tuned.
	rounds              int
	firstStep, lastStep float64
	// Every two nodes are compared, so there is no bound for more than mostNodes. Not tuned.
	mostNodes int
	// Two targets with more than mostPairs pairs of nodes are taken to be a straight line apart.
	// By trial: with 200 targets, their paths crowded out those of the local search.
	mostPairs int
}{rounds: 120, firstStep: 0.3, lastStep: 0.005, mostNodes: 5000, mostPairs: 16}

// annealingTuning steers the local search.
var annealingTuning = struct {
	// The first and last temperature of a cycle, in mean legs' times. By trial: cooler, the search
	// froze early with 200 targets.
	hot, cold float64
	// The first cycle has firstCycle moves for each target. Each starts from the best tour and is
	// longer than the last, so a search cut short has just cooled or soon would. Not tuned.
	firstCycle, cycleGrowth float64
	// twoOptRate is the share of moves that are 2-opt. Not tuned.
	twoOptRate float64
	// retreatRate is the share of moves that lose priority and are kept all the same. Not tuned.
	retreatRate float64

	// A ruin removes up to mostStrings strings of up to longestString stops, and a recreate blinks
	// at blinkRate of the places. The scheme is that of Christiaens and Vanden Berghe (2020), and
	// the values are not tuned.
	longestString, mostStrings int
	blinkRate                  float64
	// absentTried is how many targets that were left out before are tried again in one move. Not tuned.
	absentTried int
	// detourWeight lets the straight detour decide an insertion where waiting absorbs the delay. Not tuned.
	detourWeight float64

	// From deltaFrom stops on, a move may get a delta evaluation: it is judged at the times that
	// the stops had before it, and timed only once, at its end. Smaller routes can afford to
	// doubt even the straight estimate of an insertion, and scale it by smallRouteTrust. Not tuned.
	deltaFrom       int
	smallRouteTrust float64
	// drift is how much a delta evaluation may overstate a move's cost, in mean legs' times, since
	// the later targets move too. Not tuned.
	drift float64
	// While more than tolerableMisses of such moves turn out to miss a window, only probeRate of
	// the moves try it. The share is an exponential moving average with missSmoothing. Not tuned.
	tolerableMisses, probeRate, missSmoothing float64
}{
	hot: 3, cold: 0.08, firstCycle: 2, cycleGrowth: 1.5, twoOptRate: 0.4, retreatRate: 0.002,
	longestString: 10, mostStrings: 3, blinkRate: 0.02, absentTried: 6, detourWeight: 0.01,
	deltaFrom: 24, smallRouteTrust: 0.5, drift: 0.1, tolerableMisses: 0.3, probeRate: 0.05, missSmoothing: 0.02,
}

// slicingTuning steers the search among targets that are faster than the robot. It is not tuned.
var slicingTuning = struct {
	// Each round cuts the time in which such a target can be intercepted into more slices.
	counts []int
	// mostNodes bounds the nodes of a round after the first, and so their memory.
	mostNodes int
}{counts: []int{3, 12, 48}, mostNodes: 400_000}
