// Package geo converts between degrees on WGS 84 and metres about a datum, and tells degrees that were
// given as metres. A point in degrees is [longitude, latitude], as in GeoJSON and orb.
package geo
