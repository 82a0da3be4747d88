// Package leg times the legs of a tour: from a moving point to the soonest meeting with another.
//
// Search is the paper's Algorithm 1, A* on the moving target visibility graph, and the reference.
// Table gives the same answers from a few stored path families for each pair of window nodes. It
// takes them from shortest path maps, which a multi-label Dijkstra search with dominance builds.
// A map grows only as far as legs ask, and when the memory is full the maps go before the families.
// Both run backwards in time as well, which gives latest departures.
package leg
