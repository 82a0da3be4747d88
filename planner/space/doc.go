// Package space turns occupancy grids and polygons into the free space of a round robot.
//
// Describe the obstacles as a World, Prepare it once, and give the Space to any number of plans.
//
// At radius 0 the answers are exact: a path may touch a wall, but never passes between obstacles
// that share an edge or only a corner. With a radius, every free point keeps that distance from
// every obstacle, and the margin is a little cautious: by at most 2% of the radius around
// polygons, and on a grid by about a quarter of a cell, or up to 1¼ in a tight nook. No passage
// is closed in which a chain of whole cells keeps the radius.
package space
