// Package rosconfig holds the parameters of the three ROS executables, and the rules by which
// the command line and parameter files set them. It needs no ROS, so its tests, which hold config/
// and docs/ros.md against the code, run everywhere. After changing a parameter, rewrite both with
//
//	go test ./internal/config/rosconfig -update
package rosconfig
