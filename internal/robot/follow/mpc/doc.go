// Package mpc is the predictive controller that drives among bodies. It is sampling-based model predictive
// control over feedback policies: each is rolled out for 3 s under the robot's true limits, and the robot
// takes the first step of the cheapest. The last choice, and variations of it, are tried again.
//
// A rollout costs the time until the tour's next meetings less what its meetings are worth, or else its lag behind
// the path, plus its risk of contact. Bodies keep their velocity. The risk is the chance that one changes its velocity
// by more than the robot can flee from, judged by how far that body's own predictions have lately erred. Above all of
// that stands passive safety (Maček and others, 2009): the robot does not move towards a body that may have reached it.
package mpc
