package reach

import "mtvg/internal/engine/anneal"

// The places of two efforts in tuning.efforts.
const hasty, usual = 0, 1

// tuning holds what steers the searches. No value here can make a tour invalid or a bound false.
// The efforts and stuckAfter were chosen by trial on the benchmarks' problems, without a systematic
// sweep. The rest are judgements, and no comparison with other values is on record.
var tuning = struct {
	// Turns, in steps, begin short and grow by one part in turnGrowth to a few milliseconds.
	firstTurn, longestTurn, turnGrowth int64
	// The local search has warmUpFactor × targets² steps, and at most warmUp, before the first tour is
	// driven. Between two drives it has at least shortestRun.
	warmUp, warmUpFactor, shortestRun int64
	// The best tour is driven again after firstRework steps, and harder whenever they have doubled.
	firstRework int64
	// A tour is notably better if it is sooner by this share.
	notable float64
	// buildingShare is the share of the time that the first route may take, if a partial tour will do.
	buildingShare float64
	// With more than provable targets a proof is unlikely, and the tree gets one of minorPeriod of its thread's turns.
	provable, minorPeriod int
	// The search is stale after staleSteps × targets² × min(targets, staleCap) steps without a better tour.
	staleSteps, staleCap float64
	// A route is driven if its estimate is within this share of the best estimate, or beats the best tour.
	nearBest float64
	// efforts are those of the driver: for a first partial tour on a budget under ampleWork, for most routes, and then for the best again.
	efforts   [4]effort
	ampleWork int64
	// A tour that waits for over idleShare of its time gets tieSteps × targets² steps, and at most
	// mostTieSteps, to find one that drives less. In that search a second late counts as lateWeight of driving.
	idleShare, lateWeight  float64
	tieSteps, mostTieSteps int64

	// The first and last temperature of a cycle, in mean legs' times.
	heat [2]float64
	// The first cycle has firstCycle moves for each stop, and each is longer than the last.
	firstCycle, cycleGrowth float64
	moves                   anneal.Tuning
	// The shares of moves that may crowd out stops; that lose priority and are kept all the same; and that
	// begin at a target which is left out.
	daringRate, retreatRate, absentSeedRate float64
	// A candidate list has so many neighbours. A target may seem up to missNoise farther than it is, as a share.
	neighbours int
	missNoise  float64
	// An insertion times this many openings, among up to entriesTried entries at each place.
	openings, entriesTried int
	// trust scales the straight estimate of a moving target's opening before it rules that out.
	trust float64
	// detourWeight lets the detour decide where waiting absorbs the delay.
	detourWeight float64
	// A repair sheds stops in its first rounds, slides them in some more, and gives up after repairRounds.
	sheddingRounds, slidingRounds, repairRounds int
	// aimRounds is the iterations that aim one stop.
	aimRounds int

	// The targets' extent is cut into cellsAcross squares for the atlas.
	cellsAcross float64
	// A target outside free space has up to mostSides stands. After spotsTried spots on the walls,
	// ever more are skipped.
	mostSides, spotsTried int
	// A slot faster than the robot has this many entries, if its target has no more than mostSliced slots.
	slices     float64
	mostSliced int

	// A proof that a window is hidden may take mostBisections.
	mostBisections int

	// An itinerary slides up to slideRounds times, and a meeting is pulled out of a wall in so many bisections.
	slideRounds, bisections int

	// bodyMargin is the share of a body's radius by which a detour or a meeting keeps clear of it.
	bodyMargin float64
	// lead is, in radii, how far short of a body the robot stops to choose, and how far it steps away.
	lead float64
	// A leg takes up to mostEfforts times the effort to find a way, while it keeps coming nearer.
	mostEfforts float64
	// A body closes a place if it blocks it for the time of longBlock radii, or is in the way after
	// stuckAfter expansions that came no nearer. A leg takes up to mostReroutes other ways for each of its width.
	longBlock, stuckAfter float64
	mostReroutes          int
	// A goal is afar if the path to it is this many times the reach.
	afar float64
	// A state that has left its path looks for it at this many corners.
	cornersTried int
	// A shortcut spans up to this many steps.
	longestShortcut int
	// Once the budget has ended, the finish is sought from only this many of the last meetings.
	lastTries int
	// A wait is at least patience times as long as all before it on the leg.
	patience float64
	// A state offers ways past the first blocksTried bodies.
	// One move may be turned aside by mostSwerves bodies.
	blocksTried, mostSwerves int
	// trappedPenalty puts last an arrival that seems to leave no way out.
	trappedPenalty float64
}{
	firstTurn: 1 << 12, longestTurn: 1 << 17, turnGrowth: 4,
	warmUp: 1 << 13, warmUpFactor: 20, shortestRun: 1 << 10, firstRework: 1 << 15, notable: 1e-4,
	buildingShare: 0.5, provable: 16, minorPeriod: 4,
	staleSteps: 2000, staleCap: 40, nearBest: 0.005, ampleWork: 100_000,
	efforts:   [4]effort{{1, 8, 2, 16, 2, 0.4}, {1, 8, 2, 150, 4, 0.4}, {3, 12, 3, 300, 16, 0.3}, {6, 24, 4, 1500, 48, 0.2}},
	idleShare: 0.01, lateWeight: 10, tieSteps: 200, mostTieSteps: 1 << 19,

	heat: [2]float64{1, 0.02}, firstCycle: 4, cycleGrowth: 1.5,
	moves: anneal.Tuning{
		ExchangeRate: 0.3, ExchangeTries: 8, LongestString: 8, MostStrings: 3, ShortRoute: 4, AbsentRate: 0.3, AbsentAnywhere: 3,
		WorthRate: 0.25, ClosingRate: 0.25, FarthestRate: 0.5, BlinkPeriod: 50,
	},
	daringRate: 0.2, retreatRate: 0.002, absentSeedRate: 0.2, neighbours: 10, missNoise: 1,
	openings: 5, entriesTried: 12, trust: 0.5, detourWeight: 0.01, sheddingRounds: 2, slidingRounds: 4, repairRounds: 8, aimRounds: 2,

	cellsAcross: 32, mostSides: 3, spotsTried: 12, slices: 6, mostSliced: 4,
	mostBisections: 50_000, slideRounds: 3, bisections: 5,
	bodyMargin: 0.02, lead: 1.5, mostEfforts: 8, longBlock: 10, stuckAfter: 24, mostReroutes: 3,
	afar: 6, cornersTried: 4, longestShortcut: 8, lastTries: 3, patience: 0.4, blocksTried: 2, mostSwerves: 3, trappedPenalty: 10,
}
