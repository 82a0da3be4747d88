// Package rosconfig holds the rules by which the command line and parameter files set the parameters of
// a ROS executable, and the parameters that several share. Each executable's own are in a package beside
// this one, so that none links another's code. The tests here need no ROS, and hold config/planner.yaml
// and the topics of docs/ros.md against the code. After changing a parameter, rewrite the former with
//
//	go test ./internal/config/rosconfig -update
package rosconfig
