// Package tf keeps a tree of coordinate frames over time, as ROS's tf2 does, and finds the robot in it.
//
// Transforms are in three dimensions, since sensors are tilted. Times are seconds.
package tf
