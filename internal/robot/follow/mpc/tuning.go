package mpc

// tuning holds the controller's constants. Costs are in seconds of delay to the next meeting, lengths in metres
// and speeds in m/s. Those marked "fitted" come from fractional factorial runs of the simulator in recorded crowds
// (docs/simulation.md), which traded meetings against near misses.
var tuning = struct {
	// A body's sudden changes of velocity have the scale floor + errorGain × its recent error. Fitted.
	floor, errorGain float64
	// For each m/s by which it is faster than stroll, up to twice that, they have hurry more: the same turn changes more.
	hurry, stroll float64
	// halt is the chance that it stops dead or turns a corner during an encounter, whatever that scale. Fitted.
	// One that is slow can turn right round at once, as a cart does about twice a minute, and has aboutTurn more.
	// At twice that speed it has none.
	halt, aboutTurn, slow float64
	// reaction is how long such a change takes to show in an estimate, in seconds: two reports and a control step.
	reaction float64
	// sideways is the share of its acceleration with which a differential robot at rest can flee to the side,
	// since it must first turn. committed is the share of a planned acceleration that is lost to flight and braking, and
	// sprint how long a flight lasts, in seconds. Fitted.
	sideways, committed, sprint float64
	// touchCost is that of a contact. ramCost is added if the robot moves towards the body, and ramming times that
	// again for each m/s. tilt is the share of its speed past the body that counts as towards it. Fitted.
	touchCost, ramCost, ramming, tilt float64
	// regret is about the cost of a detour round a hazard a second ahead. Fitted.
	regret float64
	// blur is how many deviations of the two positions' errors count as part of a body. Fitted.
	blur float64
	// trust is how much nearer it may go to another robot of the fleet. Those keep apart by a rule of their own, and with a
	// person's margins two that move would not pass in an aisle that has room for both.
	trust float64
	// The robot likes a gap of space, and to leave none costs spaceCost. Under overlapGap it costs overlapCost
	// too. Both weigh half at foresight seconds ahead. Fitted.
	space, spaceCost, overlapGap, overlapCost, foresight float64
	// Passive safety keeps a gap of passiveGap, and more for up to growth seconds: passiveGain times the body's
	// drift and, behind it, the share trail of its speed. Fitted.
	passiveGap, passiveGain, trail, growth float64
	// A body whose error is over unknown may bolt in any direction, and that gap grows by so much more at twice that error.
	unknown, bolt float64
	// passiveCost is that of each metre driven towards a body at more than a harmless speed, times how deep the robot
	// is in that gap, and steep times the cube of that again. It weighs a quarter at passiveTime seconds ahead. Fitted.
	passiveCost, steep, harmless, passiveTime float64
	// bearingError is that of a body at arm's length, in radians: a motion so near the tangent may be towards it.
	bearingError float64
	// Someone may step out within doorway of an entrance. That costs surpriseCost times the square of the speed that the
	// robot has left after braking for startled seconds.
	doorway, surpriseCost, startled float64
	// wallCost is that of each second by which the robot would brake too late for a wall.
	wallCost float64

	// later is the weight of a goal's delay against that of the one before. missCost is that of coming after a goal
	// has left the tracker's view, which is known to within exitDoubt seconds. Fitted.
	later, missCost, exitDoubt float64
	// goalWorth and passerWorth are those of a meeting that begins now, with one of the tour's next targets and with any other.
	// At the horizon they have lost the share fade. Fitted.
	goalWorth, passerWorth, fade float64
	// strayCost is that of a second of dwell at the edge of the meeting radius, and effort that of asking for a change
	// of velocity as large as the greatest speed.
	strayCost, effort float64
	// inside is how far within the meeting radius a meeting a second ahead is planned: about the error of an estimate.
	// Policies first aim the share out of the way from the reach to there.
	inside, out float64
	// Two targets walk together if their velocities differ by less than together.
	together float64
	// A robot closes on a station with the share braking of its acceleration, and on its last few centimetres in
	// settle seconds. The rest of the acceleration is for the errors of the estimate.
	braking, settle float64

	// hysteresis is the lead that the last choice is given, and resolve the share of its risk that is added to that: a robot
	// that wavers between two ways round a body takes neither. With a risk under negligible the path is simply followed,
	// and with one over alarming more evasions are tried.
	hysteresis, resolve, negligible, alarming float64
}{
	floor: 0.035, errorGain: 0.08, hurry: 0.04, stroll: 1.4, halt: 0.001, aboutTurn: 0.04, slow: 0.5, reaction: 0.32, sideways: 0.25, committed: 0.85, sprint: 0.9,
	touchCost: 200, ramCost: 600, ramming: 4, tilt: 0.3, regret: 6, blur: 0.5, trust: 0.15,
	space: 0.35, spaceCost: 15, overlapGap: 0.18, overlapCost: 160, foresight: 1,
	passiveGap: 0.22, passiveGain: 2.4, trail: 0.15, growth: 0.7, unknown: 0.7, bolt: 1.2,
	passiveCost: 14000, steep: 3, harmless: 0.04, passiveTime: 0.33, bearingError: 0.08,
	doorway: 3, surpriseCost: 100, startled: 0.5, wallCost: 3,
	later: 0.5, missCost: 3, exitDoubt: 0.5, goalWorth: 20, passerWorth: 9, fade: 0.6, strayCost: 4, effort: 0.05,
	inside: 0.04, out: 0.8, together: 0.6, braking: 0.65, settle: 0.45,
	hysteresis: 0.06, resolve: 0.15, negligible: 0.15, alarming: 3,
}
