package geo

import "github.com/paulmach/orb"

// A site's extent is at most siteSpan degrees, and in a region of regionSpan a building's is at most buildingSpan.
// As metres these are a few centimetres, which is no robot's world.
const siteSpan, regionSpan, buildingSpan = 0.05, 5.0, 0.02

// LookLikeDegrees reports whether some places that were given as metres are so near together that they are probably degrees.
func LookLikeDegrees(places orb.Bound) bool {
	return span(places) > 0 && span(places) < siteSpan && CouldBeDegrees(places)
}

// CouldBeDegrees reports whether some places would, as degrees, lie in one region. It is not at 0° north and 0° east, which is open sea.
func CouldBeDegrees(places orb.Bound) bool {
	swap := func(p orb.Point) orb.Point { return orb.Point{p[1], p[0]} }
	inRange := InRange(places.Min) && InRange(places.Max) || InRange(swap(places.Min)) && InRange(swap(places.Max))
	return inRange && span(places) < regionSpan && !places.Pad(1).Contains(orb.Point{})
}

// LatitudeComesFirst reports whether a pair of degrees makes sense only as latitude and longitude: the other way round
// it is no place on earth, or too far from the datum, which may be nil.
func LatitudeComesFirst(pair orb.Point, datum *Datum) bool {
	fits := func(degrees orb.Point) bool {
		if datum == nil {
			return InRange(degrees)
		}
		_, err := datum.ToMetres(degrees)
		return err == nil
	}
	return !fits(pair) && fits(orb.Point{pair[1], pair[0]})
}

// PolygonsLookLikeDegrees is LookLikeDegrees for obstacles, which may be far apart if each is small.
func PolygonsLookLikeDegrees(polygons []orb.Polygon) bool {
	largest := 0.0
	for _, polygon := range polygons {
		largest = max(largest, span(polygon.Bound()))
	}
	all := orb.MultiPolygon(polygons).Bound()
	return largest > 0 && (LookLikeDegrees(all) || largest < buildingSpan && CouldBeDegrees(all))
}

func span(b orb.Bound) float64 { return max(b.Right()-b.Left(), b.Top()-b.Bottom()) }
