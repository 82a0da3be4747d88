// Package baseline is the sampled-points method of section 5.1 of the MTVG-TSP paper.
//
// It samples each target's windows at evenly spaced times, joins every two points that
// the robot can drive between in time, and asks an integer programme for a cycle through
// one point of each target. While there is none it adds ten points a target, so it never
// ends on an infeasible problem. The paper's solver is Gurobi; here it is COIN-OR's cbc,
// run as an external program.
package baseline
