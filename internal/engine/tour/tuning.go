package tour

import "mtvg/internal/engine/anneal"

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
	// On a large map, the bound waits for boundAfter steps of the local search for each target. By trial.
	boundAfter int64
}{
	firstTurn: 1 << 10, longestTurn: 1 << 16, turnGrowth: 4,
	crowdedAbove: 36, manyLegsAbove: 10, manyLegsFactor: 10,
	minorPeriod: 4, staleSteps: 200, giveUpAfter: 20, mostTidying: 4_000_000, boundAfter: 3000,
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
	// A bound on a leg round walls is refined until it is closeEnough to a leg that can be made, or for mostLooks paths. By trial.
	closeEnough float64
	mostLooks   int
}{rounds: 120, firstStep: 0.3, lastStep: 0.005, mostNodes: 5000, mostPairs: 16, closeEnough: 0.95, mostLooks: 16}

// subsetStage is a subset of some targets, whose walks remember so many neighbours of each.
type subsetStage struct{ targets, remembered int }

// subsetTuning steers the bound from subsets. The stages, cells, sampleLoss, meanWeight and stride were compared with one or two other
// values, on three problems of 60 to 200 slow targets on real maps. The rest are not tuned.
var subsetTuning = struct {
	// It runs with fromOpen targets open at once, after afterSteps of the other searches, if the budget
	// buys leastBudget steps. With less it would take from the tour and give no bound.
	fromOpen    int
	afterSteps  int64
	leastBudget float64
	// Each stage takes about three times as long as the last. It is the last unless its bound lasts hopeful times as long as the best.
	stages  []subsetStage
	hopeful float64
	// Legs have a floor for each of so many cells of time. A floor from a path round walls may lose sampleLoss mean
	// legs up to a length of shortLeg mean legs, and more by the square beyond. usualShare of a pair's floors are under its usual one.
	cells                            int
	sampleLoss, shortLeg, usualShare float64
	// Weights are whole numbers of about meanWeight. A stage ends after mostRounds, or after patience rounds that raise it by under notable, as a share.
	meanWeight, notable  float64
	mostRounds, patience int
	// A step is stride mean legs times a mixture of slopes. The mixture is sought in up to mostExchanges,
	// to within tolerance of the bound, among the cuts of the last one and recentCuts others.
	stride, tolerance         float64
	mostExchanges, recentCuts int
}{
	fromOpen: 14, afterSteps: 1_500_000, leastBudget: 9e6,
	stages: []subsetStage{{40, 6}, {60, 6}, {90, 7}, {100, 8}}, hopeful: 0.85,
	cells: 128, sampleLoss: 0.12, shortLeg: 1.5, usualShare: 0.3,
	meanWeight: 4, notable: 0.005, mostRounds: 60, patience: 7,
	stride: 0.45, tolerance: 0.001, mostExchanges: 150, recentCuts: 200,
}

// treeTuning steers the exact searches of a fleet. It is not tuned.
var treeTuning = struct {
	// The dynamic programmes take 3ⁿ steps for each robot, so they serve up to mostForPartitions targets.
	mostForPartitions int
	// The tree of insertions places at most mostTargets, and at first may visit firstNodes nodes for each question.
	mostTargets, firstNodes int
	// With more than mostToProve targets, or crowdedAbove open at once, the local searches get most of both threads.
	mostToProve, crowdedAbove int
	// It stops raising a bound that is within closeEnough of the best tour's duration, and goes for the proof.
	closeEnough float64
}{mostForPartitions: 16, mostTargets: 200, firstNodes: 100, mostToProve: 100, crowdedAbove: 24, closeEnough: 0.002}

// annealingTuning steers the local search. "Swept" means compared with a value on either side, one at a time, on
// three to eight generated problems of the kind at a fixed budget of work. Most differences were near the noise.
// The rest are not tuned. A pair is the value at the beginning and the end of a stage.
var annealingTuning = struct {
	// The first cycle has firstCycle moves for each target, and each next one cycleGrowth times as many. Once the
	// budget that is left is under lastCycleFactor times what a cycle took, the next lasts until lastCycleEnds of the budget.
	firstCycle, cycleGrowth, lastCycleFactor, lastCycleEnds float64
	// While targets are left out, gathering takes gatherShare of a cycle, or half if under fewMissing of them are.
	// Hastening then begins at the phase hastenPartialFrom.
	gatherShare, fewMissing, hastenPartialFrom float64
	// Tidying takes tidyShare of a cycle. After a proof it takes tidyMoves for each target and each of up to tidyChoices places.
	tidyShare, tidyMoves, tidyChoices float64

	// Temperatures, in mean legs' times, or for gathering with the mean dwell added. All but the last are swept.
	heat, fleetHeat, gatherHeat, tidyHeat [2]float64
	// In a fleet, a route pays for its time from fleetWidth mean legs before the best finish on, and fleetPerDriving
	// for each second of driving. Swept.
	fleetWidth, fleetPerDriving [2]float64
	// One robot pays perDriving, which decides where waiting absorbs a delay, and in tidying tidyLateness for each second late.
	perDriving, tidyLateness float64
	// An insertion pays perDelay for delaying the next visit, or in gathering gatherPerDelay. That is swept.
	perDelay, gatherPerDelay float64
	// A target of mean priority is worth price times the time of a mean leg and dwell. Swept.
	price float64
	// If all must be met, a target's weight grows by stress while it is left out, and falls back at the rate relief.
	stress, relief float64

	// Moves get a delta evaluation if nearlyAlways of the targets are open for that share of the time, and if they move,
	// only with looseFrom stops a robot.
	nearlyAlways float64
	looseFrom    int
	// Since the later targets move too, such a move may seem to cost driftAllowance mean legs too much, and an
	// insertion insertionSlack more. Both shrink for targets slower than fullDrift of the robot's speed. Swept.
	driftAllowance, insertionSlack, fullDrift float64

	// A candidate list has so many neighbours that are met (swept), and absentNeighbours. A second between two counts as
	// timeApart seconds of driving. It lasts for listUses uses, and one more for each targetsPerUse targets.
	neighbours, absentNeighbours, listUses, targetsPerUse int
	timeApart                                             float64
	// An insertion tries every place if there are up to everywhereUpTo stops, and else also the ends of mostEnds routes.
	everywhereUpTo int
	mostEnds       int32

	// Of moves, the strings, ExchangeRate, AbsentRate and WorthRate are swept.
	moves anneal.Tuning
	// focusRate of the moves begin at a target that is left out or, in a fleet, on the last route. A target's worth has orderNoise.
	focusRate, orderNoise float64
	// orOptRate of the exchanges move a string of up to longestOrOpt stops.
	orOptRate    float64
	longestOrOpt int
	// In a fleet, new legs may be exchangeSlack mean legs longer, and a guess at a finish balanceDoubt mean legs off.
	exchangeSlack, balanceDoubt float64

	// Legs are estimated from roughFromCorners corners and roughFromTargets targets open at once on, with slices of grain mean legs (swept).
	roughFromCorners, roughFromTargets int
	grain                              float64
	// A draft is timed if it is within roughError of the best tour's duration, once in stepsPerTiming times the steps
	// that this takes. An estimate that is off by roughTolerance mean legs is refined.
	roughError, roughTolerance float64
	stepsPerTiming             int64
}{
	firstCycle: 2, cycleGrowth: 2, lastCycleFactor: 8, lastCycleEnds: 0.96,
	gatherShare: 0.9, fewMissing: 0.1, hastenPartialFrom: 0.3, tidyShare: 0.05, tidyMoves: 2, tidyChoices: 50,

	heat: [2]float64{1.6, 0.1}, fleetHeat: [2]float64{2.2, 0.06}, gatherHeat: [2]float64{4.5, 0.3}, tidyHeat: [2]float64{1, 0.05},
	fleetWidth: [2]float64{5, 0.4}, fleetPerDriving: [2]float64{0.3, 0.1}, perDriving: 0.02, tidyLateness: 100,
	perDelay: 0.01, gatherPerDelay: 0.7, price: 8, stress: 0.02, relief: 0.001,

	nearlyAlways: 0.9, looseFrom: 24, driftAllowance: 0.1, insertionSlack: 0.1, fullDrift: 0.02,
	neighbours: 12, absentNeighbours: 12, listUses: 30, targetsPerUse: 4, timeApart: 0.5, everywhereUpTo: 24, mostEnds: 10,
	moves: anneal.Tuning{
		ExchangeRate: 0.6, ExchangeTries: 4, LongestString: 8, MostStrings: 3, ShortRoute: 4, AbsentRate: 0.4, AbsentAnywhere: 2,
		WorthRate: 0.6, ClosingRate: 0.2, FarthestRate: 0.2, BlinkPeriod: 50,
	},
	focusRate: 0.3, orderNoise: 0.5, orOptRate: 0.4, longestOrOpt: 20, exchangeSlack: 0.5, balanceDoubt: 2,
	roughFromCorners: 600, roughFromTargets: 14, grain: 1, roughError: 0.005, roughTolerance: 0.02, stepsPerTiming: 12,
}

// mostBreadth bounds linKernighanTuning.breadth.
const mostBreadth = 5

// linKernighanTuning steers chained Lin–Kernighan. "Swept" is as for the annealing.
var linKernighanTuning = struct {
	// A route gets it from fromStops on, with kicksPerStop in each cycle. From aloneFrom on, one robot's gets nothing else.
	fromStops, aloneFrom int
	kicksPerStop         float64
	// A city's candidates are its nearest few, beside those by quadrant. A sequence tries breadth ways at its
	// first steps, and is at most depth long. Swept.
	nearest, depth int
	breadth        [3]int
	// A kick's cities are walk candidate edges apart, or up to walkDoublings−1 times twice that. Swept.
	walk, walkDoublings int
	// A kick may lose about heat mean legs at first (swept). The route takes the order once in kicksPerOffer.
	heat          float64
	kicksPerOffer int
}{fromStops: 20, aloneFrom: 150, kicksPerStop: 1, nearest: 5, depth: 20, breadth: [3]int{5, 3, 2}, walk: 3, walkDoublings: 4, heat: 0.1, kicksPerOffer: 50}

// slicingTuning steers the search among targets that are faster than the robot. It is not tuned.
var slicingTuning = struct {
	// Each round cuts the time in which such a target can be intercepted into more slices.
	counts []int
	// mostNodes bounds the nodes of a round after the first, and so their memory.
	mostNodes int
}{counts: []int{3, 12, 48}, mostNodes: 400_000}
