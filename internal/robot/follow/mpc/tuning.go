package mpc

// tuning holds the controller's constants. Costs are in seconds of delay to the next meeting, lengths in metres
// and speeds in m/s. Those marked "fitted" come from fractional factorial runs of the simulator in recorded crowds
// (docs/simulation.md), which traded meetings against near misses.
var tuning = struct {
	// A body's sudden changes of velocity have the scale hypot(floor, errorGain × its recent error). For each
	// m/s of its speed, up to agility, they have swerve more to the side, and twice that backwards. Fitted.
	floor, errorGain, swerve, agility float64
	// For each m/s by which it is faster than stroll, up to twice that, it has hurry more again. Fitted.
	hurry, stroll float64
	// halt is how often a moving body stops dead, against how often it changes its velocity. Fitted.
	halt float64
	// reaction is how long such a change takes to show in an estimate, in seconds: two reports and a control step.
	reaction float64
	// sideways is the share of its acceleration with which a differential robot at rest can flee to the side,
	// since it must first turn.
	sideways float64
	// riskCost is that of a second in a state from which contact is inevitable. It is ramming times more for each
	// m/s at which the robot would be moving towards the body, up to ramSpeed. Fitted.
	riskCost, ramming, ramSpeed float64
	// blur is how many deviations of the two positions' errors count as part of a body. Fitted.
	blur float64
	// The robot likes a gap of space, and of spaceGain seconds of the body's drift. Leaving none costs twice spaceCost. Fitted.
	space, spaceGain, spaceCost float64
	// foresight is the time ahead, in seconds, at which a risk weighs half. With much more the robot puts meetings off. Fitted.
	foresight float64
	// Passive safety keeps a gap of passiveGap, and of passiveGain times the body's drift for up to growth seconds. Fitted.
	passiveGap, passiveGain, growth float64
	// brakingCost is that of a first step from which braking would drive into the very prediction: a swerve that is safe
	// only if the body holds its course does not excuse it. passiveCost is that of a second in which the policy
	// itself does. Fitted.
	brakingCost, passiveCost float64
	// bearingError is that of a body at arm's length, in radians: a motion so near the tangent may be towards it.
	bearingError float64
	// wallCost is that of each second by which the robot would brake too late for a wall.
	wallCost float64

	// later is the weight of a goal's delay against that of the one before. missCost is that of coming after a goal
	// has left the tracker's view, which is known to within exitDoubt seconds. Fitted.
	later, missCost, exitDoubt float64
	// passerWorth is that of a meeting in passing now. At the horizon it has lost the share passerFade. Fitted.
	passerWorth, passerFade float64
	// strayCost is that of a second of dwell at the edge of the meeting radius, and effort that of asking for a change
	// of velocity as large as the greatest speed. Both only settle ties.
	strayCost, effort float64
	// inside is how far within the meeting radius a meeting a second ahead is planned: about the error of an estimate.
	// Policies first aim the share out of the way from the reach to there.
	inside, out float64
	// Two targets walk together if their velocities differ by less than together.
	together float64
	// A robot closes on a station with the share braking of its acceleration, and on its last few centimetres in
	// settle seconds. The rest of the acceleration is for the errors of the estimate.
	braking, settle float64

	// hysteresis is the lead that the last choice is given. With a risk under negligible the path is simply followed,
	// and with one over alarming more evasions are tried.
	hysteresis, negligible, alarming float64
}{
	floor: 0.06, errorGain: 0.26, swerve: 0.05, agility: 0.6, hurry: 0.08, stroll: 1.3, halt: 0.01, reaction: 0.25, sideways: 0.25,
	riskCost: 7, ramming: 11, ramSpeed: 1.5, blur: 0.5, space: 0.25, spaceGain: 0.6, spaceCost: 20, foresight: 0.9,
	passiveGap: 0.25, passiveGain: 4, growth: 0.7, passiveCost: 100, brakingCost: 200, bearingError: 0.05, wallCost: 3,
	later: 0.4, missCost: 2.5, exitDoubt: 0.5, passerWorth: 7, passerFade: 0.35, strayCost: 0.5, effort: 0.05,
	inside: 0.05, out: 0.9, together: 0.6, braking: 0.55, settle: 0.4,
	hysteresis: 0.06, negligible: 0.15, alarming: 3,
}
