// Package follow turns a timed path into velocity commands, without ROS: plain values in, and
// time passed in as seconds.
//
// A [Follower] keeps to the robot's limits, waits where the path waits, makes up lost time, closes
// in on the live target, and never gives a command from which it could not stop short of a wall.
package follow
