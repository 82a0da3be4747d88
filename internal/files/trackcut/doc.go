// Package trackcut finds where a recorded track is not one motion: where its id jumps to another
// object, and where it was out of view for long. A straight line across either is a place where nothing was.
//
// It judges by the track's own speeds and rhythm, since one file holds walkers and the next ships. A list
// of waypoints, whose steps are as long as its legs, is left whole.
package trackcut
