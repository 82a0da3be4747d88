// Package sim is a world for the node and the follower: a robot with dynamics, true targets, and a
// noisy tracker that reports only the present.
//
// [World] is stepped by whoever drives it, such as a ROS node. [Run] closes the loop in process,
// faster than real time, and gives the same [Recording] for the same seed. A fleet has a [Site], with a World for each robot.
package sim
