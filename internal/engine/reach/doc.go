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
// Bounds come from branch and bound on insertions: no tour beats the best tour of a subset of the
// targets with nobody in the way.
package reach
