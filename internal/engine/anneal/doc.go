// Package anneal is the local search of every kind of tour: simulated annealing over ruin and recreate,
// as in SISR (Christiaens and Vanden Berghe, 2020), and over exchanges between neighbours.
//
// It chooses the moves: which strings go, in which order their targets return, which places are timed,
// and what is kept. It knows no geometry and no clock. Routes does: package tour has the routes of
// points, for one robot or many, and package reach those that meet targets from a distance.
package anneal
