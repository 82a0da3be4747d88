// Package param describes the fields of a settings struct as named parameters with ranges, so that
// one table serves for checking values, for ROS's parameter services and for the reference in the docs.
package param
