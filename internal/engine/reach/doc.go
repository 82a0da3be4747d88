// Package reach plans tours that meet targets from a distance and keep clear of moving bodies.
//
// Reach and bodies break the law on which package tour rests, that sooner is never worse. So Solve
// works in layers, each of which proposes to the next:
//
//   - The local search of package anneal finds orders, with reach in view and bodies out of
//     it. Its routes hold only the meetings that they turn or stop for. The rest are made in passing.
//   - A cone programme slides the meetings of one order to their best places and times.
//   - A search in space and time drives those meetings among the walls and the bodies. It alone
//     makes tours, and all that it makes are valid.
//
// A meeting that slides into a wall or a body is held where it fits. A leg first tries the shortest path to
// the planned place. Past a body it tries a tangent on either side, a wait, a step aside, and another way
// round the walls if an aisle stays closed. It also tries other sides of the target, places on the walls, and
// later times. Beside a body the robot keeps station during a dwell. It drifts across the reach of a target
// that has no body, or is faster than the robot.
//
// Bounds and proofs come from:
//
//   - Branch and bound on insertions: no tour beats the best tour of a subset of the targets with nobody
//     in the way. Each branch's bound is the dual function of its cone programme, which holds whether or
//     not that converged. Walls only set a least time for each leg.
//   - A spanning tree over the dwells and the least time between each two targets' reach, for up to about 1,000 targets.
//   - The problem of points. With moving obstacles and no reach, the exact search gets half of the budget,
//     and its tour is proved if no body delays it.
//   - A target or the finish under bodies: at each time that is left, one disc holds all within its reach.
//   - A target behind a wall: its way and the walls within its reach are bisected until each part is hidden as a whole.
//
// Half of the memory is for the branches, and the rest for stored paths.
package reach
