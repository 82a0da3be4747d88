// Package planner finds the quickest tour on which a robot meets moving targets among obstacles.
//
// State a Problem, with a Space from package space and windows of your own or from package track,
// and call Solve. The robot is a point that turns at once and never exceeds its speed.
//
// Solve is complete: given time, it finds a tour if there is one and otherwise proves that there
// is none. The exception is a target faster than the robot, which it cuts off where it can,
// claiming Optimal or Infeasible only where a proof still holds.
package planner
