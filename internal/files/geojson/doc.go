// Package geojson reads obstacles from GeoJSON whose coordinates are degrees, given a datum, and else metres.
//
// It does not use the reader of orb, which links a BSON library into every program,
// pads short positions with zeros, and cannot say which feature is at fault.
package geojson
