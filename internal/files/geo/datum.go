package geo

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// The WGS 84 ellipsoid.
const (
	equatorialRadius    = 6378137.0
	flattening          = 1 / 298.257223563
	eccentricitySquared = flattening * (2 - flattening)
)

// MaxDistance bounds a point's distance from the datum, in metres. There, lengths are 0.3% short.
const MaxDistance = 500e3

// Datum is the place at x = y = 0. Metres are those of the plane that touches the ellipsoid there: the
// local east-north-up frame of REP 103, without its height.
type Datum struct {
	Latitude, Longitude float64
}

// ToMetres converts a point in degrees. Its error reads on from the point's name.
func (d Datum) ToMetres(degrees orb.Point) (orb.Point, error) {
	if !InRange(degrees) {
		return orb.Point{}, fmt.Errorf("has the longitude %.9g and the latitude %.9g, which are not degrees", degrees[0], degrees[1])
	}
	origin := geocentric(orb.Point{d.Longitude, d.Latitude})
	offset := geocentric(degrees).plus(origin, -1)
	if distance := math.Sqrt(offset.dot(offset)); distance > MaxDistance {
		return orb.Point{}, fmt.Errorf("at longitude %.9g and latitude %.9g is %.0f km from the datum, beyond the limit of %.0f km; "+
			"datum is [latitude, longitude]", degrees[0], degrees[1], distance/1e3, MaxDistance/1e3)
	}
	east, north, _ := d.axes()
	return orb.Point{offset.dot(east), offset.dot(north)}, nil
}

// ToDegrees is the inverse of ToMetres. It reports false beyond MaxDistance.
func (d Datum) ToDegrees(metres orb.Point) (orb.Point, bool) {
	if !(math.Hypot(metres[0], metres[1]) <= MaxDistance) {
		return orb.Point{}, false
	}
	east, north, up := d.axes()
	above := geocentric(orb.Point{d.Longitude, d.Latitude}).plus(east, metres[0]).plus(north, metres[1])
	// Stretched along its axis the ellipsoid is a sphere, which the vertical through that point meets at the root of a quadratic.
	stretch := func(v vector) vector { return vector{v[0], v[1], v[2] / (1 - flattening)} }
	p, u := stretch(above), stretch(up)
	excess := p.dot(p) - equatorialRadius*equatorialRadius
	drop := excess / (p.dot(u) + math.Sqrt(p.dot(u)*p.dot(u)-u.dot(u)*excess))
	ground := above.plus(up, -drop)
	longitude := math.Atan2(ground[1], ground[0])
	latitude := math.Atan2(ground[2], (1-eccentricitySquared)*math.Hypot(ground[0], ground[1]))
	return orb.Point{longitude * 180 / math.Pi, latitude * 180 / math.Pi}, true
}

// InRange reports whether a point can be one in degrees. Longitudes may run from 0 to 360.
func InRange(p orb.Point) bool { return p[0] >= -180 && p[0] <= 360 && math.Abs(p[1]) <= 90 }

// AskForDatum says what to add to a scenario whose files hold this point in degrees.
func AskForDatum(degrees orb.Point) string {
	if !InRange(degrees) {
		return "add to the scenario the place of x = y = 0, as datum: [latitude, longitude]"
	}
	return fmt.Sprintf("add to the scenario the latitude and longitude of x = y = 0, such as datum: [%.5f, %.5f]", degrees[1], degrees[0])
}

func (d Datum) axes() (east, north, up vector) {
	sinLat, cosLat := math.Sincos(d.Latitude * math.Pi / 180)
	sinLon, cosLon := math.Sincos(d.Longitude * math.Pi / 180)
	return vector{-sinLon, cosLon, 0}, vector{-sinLat * cosLon, -sinLat * sinLon, cosLat}, vector{cosLat * cosLon, cosLat * sinLon, sinLat}
}

// vector is in the earth-centred, earth-fixed frame.
type vector [3]float64

// geocentric returns the point of the ellipsoid's surface at some degrees.
func geocentric(degrees orb.Point) vector {
	_, _, up := Datum{Latitude: degrees[1], Longitude: degrees[0]}.axes()
	normal := equatorialRadius / math.Sqrt(1-eccentricitySquared*up[2]*up[2]) // the prime vertical radius
	return vector{normal * up[0], normal * up[1], normal * (1 - eccentricitySquared) * up[2]}
}

func (v vector) plus(w vector, times float64) vector {
	return vector{v[0] + times*w[0], v[1] + times*w[1], v[2] + times*w[2]}
}

func (v vector) dot(w vector) float64 { return v[0]*w[0] + v[1]*w[1] + v[2]*w[2] }
