// Package usable finds the times at which some tour meets each target: the usable
// intervals of appendix A of the MTVG-TSP paper.
//
// The paper enumerates every feasible sequence of windows, which it found intractable from
// 20 targets on. But what comes before a meeting and what comes after it depend on each
// other only through the set of targets met so far. So it is enough to know, for each such
// set and last window, the earliest arrival and the latest departure that still completes
// a tour. The union of those spans is the same, and there are far fewer: 30 targets of the
// experiments take at most 0.2 s.
package usable
