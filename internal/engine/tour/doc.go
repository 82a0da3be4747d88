// Package tour finds who meets which targets, and in which order.
//
// DepthFirst is the paper's Algorithm 2, and the reference. Anytime is an algorithm portfolio:
//
//   - a nearest neighbour construction gives the first tour;
//   - the local search of package anneal gives good tours for one robot or many.
//     Routes of still targets also get chained Lin–Kernighan;
//   - for one robot, iterative beam search, on the Bellman–Held–Karp dynamic programme with dominance,
//     widens until it leaves nothing out, which is the proof. It prunes by the paper's lookahead and by
//     the Held–Karp bound, whose Lagrange multipliers come from subgradient ascent;
//   - where many targets move, a tighter bound comes from ng-routes through a subset of them;
//   - for a fleet, the proof is a dynamic programme over partitions, or a tree of insertions.
//
// All rest on one law: a robot that meets a target can stay with it, so for the same targets met
// and the same last window, sooner is never worse. A dwell keeps the law, since it only shortens a
// window, and one that runs across windows is a Slot for each pair on which it can begin and end. Cutting
// each window to free space keeps it for targets that pass through walls.
//
// A target faster than the robot breaks the law. Its windows are cut into slices to offer a choice of times,
// and proofs come only from the problem without it.
package tour
