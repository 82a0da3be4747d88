// Package outline turns cells and polygons into closed rings around the obstacles, grown by
// the robot's radius. Every ring has its obstacle on its left.
package outline
