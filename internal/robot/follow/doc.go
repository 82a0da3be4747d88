// Package follow turns a timed path into velocity commands, without ROS: plain values in, and
// time passed in as seconds.
//
// A [Follower] tracks the path by regulated pure pursuit, and closes in on a target without a body. Among
// bodies, and to meet a target from within its reach, package mpc chooses instead. Either way it keeps to
// the robot's limits, never gives a command from which it could not stop short of a wall or of what the
// scan shows, and brakes when an input that it depends on fails.
package follow
