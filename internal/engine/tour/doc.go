// Package tour finds the order in which to meet the targets.
//
// DepthFirst is the paper's Algorithm 2, and the reference. Anytime runs a local search for good
// tours beside beam searches that widen until one leaves nothing out, which is the proof.
//
// Both rest on one law: a robot that meets a target can stay with it, so for the same targets met
// and the same last window, sooner is never worse. A target faster than the robot breaks the
// law. Its windows are cut into slices to offer a choice of times, and proofs come only from
// the problem without it.
package tour
