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
	// mostTidying bounds the steps spent on less driving once the finish is proved: a tenth of a second or so.
	mostTidying int64
}{
	firstTurn: 1 << 10, longestTurn: 1 << 16, turnGrowth: 4,
	crowdedAbove: 36, manyLegsAbove: 10, manyLegsFactor: 10,
	minorPeriod: 4, staleSteps: 200, giveUpAfter: 20, mostTidying: 4_000_000,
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

// treeTuning steers the exact searches of a fleet.
var treeTuning = struct {
	mostForPartitions, mostTargets, mostToProve, crowdedAbove, firstNodes int
	closeEnough                                                           float64
}{mostForPartitions: 16, mostTargets: 200, mostToProve: 100, crowdedAbove: 24, firstNodes: 100, closeEnough: 0.002}

// annealingTuning steers the local search.
var annealingTuning = struct {
	firstCycle, cycleGrowth, lastCycleFactor, lastCycleEnds                            float64
	gatherShare, fewMissing, hastenPartialFrom, tidyShare, tidyMoves, tidyChoices      float64
	heat, gatherHeat, tidyHeat, fleetHeat, fleetWidth, fleetPerDriving                 [2]float64
	perDriving, perDelay, gatherPerDelay, price, tidyLateness, stress, relief          float64
	nearlyAlways, driftAllowance, insertionSlack, fullDrift                            float64
	looseFrom                                                                          int
	neighbours, absentNeighbours, listUses, targetsPerUse, everywhereUpTo, blinkPeriod int
	mostEnds                                                                           int32
	timeApart                                                                          float64
	longestString, mostStrings, shortRoute, absentAnywhere                             int
	focusRate, absentRate, byWeightRate, byTimeRate                                    float64
	exchangeRate, orOptRate, exchangeSlack, balanceDoubt                               float64
	exchangeTries, longestOrOpt                                                        int
	roughFromCorners, roughFromTargets                                                 int
	grain, roughError, roughTolerance                                                  float64
	stepsPerTiming                                                                     int64
	orderNoise                                                                         float64
}{
	orderNoise: 0.5,
	firstCycle: 2, cycleGrowth: 2, lastCycleFactor: 8, lastCycleEnds: 0.96,
	gatherShare: 0.9, fewMissing: 0.1, hastenPartialFrom: 0.3, tidyShare: 0.05, tidyMoves: 2, tidyChoices: 50,
	heat: [2]float64{1.6, 0.1}, gatherHeat: [2]float64{4.5, 0.3}, tidyHeat: [2]float64{1, 0.05},
	fleetHeat: [2]float64{2.2, 0.06}, fleetWidth: [2]float64{5, 0.4}, fleetPerDriving: [2]float64{0.3, 0.1},
	perDriving: 0.02, perDelay: 0.01, gatherPerDelay: 0.7, price: 8, tidyLateness: 100, stress: 0.02, relief: 0.001,
	nearlyAlways: 0.9, driftAllowance: 0.1, insertionSlack: 0.1, fullDrift: 0.02, looseFrom: 24,
	neighbours: 12, absentNeighbours: 12, listUses: 30, targetsPerUse: 4, everywhereUpTo: 24, blinkPeriod: 50, mostEnds: 10, timeApart: 0.5,
	longestString: 8, mostStrings: 3, shortRoute: 4, absentAnywhere: 2,
	focusRate: 0.3, absentRate: 0.4, byWeightRate: 0.6, byTimeRate: 0.4,
	exchangeRate: 0.6, orOptRate: 0.4, exchangeSlack: 0.5, balanceDoubt: 2, exchangeTries: 4, longestOrOpt: 20,
	roughFromCorners: 600, roughFromTargets: 16, grain: 1, roughError: 0.005, roughTolerance: 0.02, stepsPerTiming: 12,
}

// mostBreadth bounds linKernighanTuning.breadth.
const mostBreadth = 5

// linKernighanTuning steers chained Lin–Kernighan.
var linKernighanTuning = struct {
	fromStops, aloneFrom, nearest, depth, walk, kicksPerOffer int
	breadth                                                   [3]int
	kicksPerStop                                              float64
	walkDoublings                                             int
	heat                                                      float64
}{walkDoublings: 4, heat: 0.1, fromStops: 20, aloneFrom: 150, nearest: 5, depth: 20, walk: 3, kicksPerOffer: 50, breadth: [3]int{5, 3, 2}, kicksPerStop: 1}

// slicingTuning steers the search among targets that are faster than the robot. It is not tuned.
var slicingTuning = struct {
	// Each round cuts the time in which such a target can be intercepted into more slices.
	counts []int
	// mostNodes bounds the nodes of a round after the first, and so their memory.
	mostNodes int
}{counts: []int{3, 12, 48}, mostNodes: 400_000}
