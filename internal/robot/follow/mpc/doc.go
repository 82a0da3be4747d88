// Package mpc is the predictive controller that drives among bodies. It is sampling-based model predictive
// control over a fixed set of feedback policies: each is rolled out for 3 s under the robot's true limits,
// and the robot takes the first step of the cheapest.
//
// A rollout costs the time until the tour's next meetings, or its lag behind the path, plus its risk of
// contact. Bodies keep their velocity, within a doubt that grows as each track's own recent errors did.
// Above all of that stands passive safety (Maček and others, 2009): the robot keeps a way never to be
// moving towards a body that may have reached it.
package mpc
