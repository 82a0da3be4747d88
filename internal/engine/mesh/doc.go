// Package mesh triangulates the plane along the outlines of obstacles, and says which
// triangles are free. All points lie on the integer lattice of package geom.
//
// Outlines may overlap, touch and cross. That, and exact signs, is what the triangulation
// libraries for Go lack.
package mesh
