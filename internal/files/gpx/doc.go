// Package gpx reads the recorded tracks of a GPX 1.0 or 1.1 file.
//
// It streams the XML itself, since a library that builds the whole document can neither bound its
// memory nor say on which line a point is at fault.
package gpx
