// Package proximity answers many questions of how far a point is from the nearest obstacle, by a spatial
// hash that is filled in only where it is asked.
package proximity
