// Package occupancy keeps the map that arrives on a topic: whole grids and patches, checked, and
// turned into the planner's cells by a threshold.
package occupancy
