// Package visibility answers what can be seen from where in free space: the visibility graph
// on convex corners, and the visible interval sets of moving points.
//
// A shortest path bends only at convex corners, and only where it is tangent to the obstacle.
// So each corner has two ports, the two cones of tangent directions, and only what lies in a
// port's cone is ever recorded. Each cone is expanded over the triangulation once, and what it
// covers is filed under each triangle. Whatever later stands in a triangle finds its viewers there.
package visibility
