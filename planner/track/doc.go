// Package track turns samples of a target's position into the constant-velocity windows that
// the planner takes.
//
// [Estimate] finds the present velocity in a noisy history, [Fit] cuts a known future into the
// fewest windows, and [Windows] chooses between them by the time. Units are metres and seconds.
//
// Every function accepts samples in any order, leaves out those that are not finite, keeps the
// last of several with one time, and never changes its input.
package track
