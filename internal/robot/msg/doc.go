// Package msg holds the plain values that pass between the parts of the robot's loop, and between the
// loop and ROS. Times are seconds and lengths metres. It imports nothing of ours but planner.
package msg
