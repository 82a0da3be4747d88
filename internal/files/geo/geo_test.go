package geo

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/input/inputtest"
)

// travel follows a geodesic in small steps, by its differential equations. It is the slow twin of ToDegrees.
func travel(d Datum, azimuth, distance float64) orb.Point {
	const steps = 20_000
	lat, lon, step := d.Latitude*math.Pi/180, d.Longitude*math.Pi/180, distance/steps
	for range steps {
		w := math.Sqrt(1 - eccentricitySquared*math.Sin(lat)*math.Sin(lat))
		meridian, parallel := equatorialRadius*(1-eccentricitySquared)/(w*w*w), equatorialRadius*math.Cos(lat)/w
		turn := step * math.Sin(azimuth) / parallel
		lat, lon, azimuth = lat+step*math.Cos(azimuth)/meridian, lon+turn, azimuth+turn*math.Sin(lat)
	}
	return orb.Point{math.Remainder(lon*180/math.Pi, 360), lat * 180 / math.Pi}
}

func TestTenKilometresAreRightToACentimetre(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	datums := []Datum{{0, 0}, {-16.8, 179.99}, {65, -179.99}, {85, 20}}
	for range 30 {
		datums = append(datums, Datum{160*random.Float64() - 80, 360*random.Float64() - 180})
	}
	for _, d := range datums {
		azimuth := 2 * math.Pi * random.Float64()
		degrees, want := travel(d, azimuth, 10e3), orb.Point{10e3 * math.Sin(azimuth), 10e3 * math.Cos(azimuth)}
		got, err := d.ToMetres(degrees)
		back, ok := d.ToDegrees(got)
		if err != nil || planar.Distance(got, want) > 0.01 || !ok || planar.Distance(back, degrees) > 1e-11 {
			t.Errorf("%v: %v became %v, want %v, and then %v; %v", d, degrees, got, want, back, err)
		}
	}
}

func TestADegreeAtTheEquatorHasItsKnownLengths(t *testing.T) {
	if got, _ := (Datum{}).ToMetres(orb.Point{0.001, 0.001}); planar.Distance(got, orb.Point{111.3195, 110.5743}) > 1e-3 {
		t.Errorf("got %v", got)
	}
}

func TestWhatIsFarOrNoDegreeIsRefused(t *testing.T) {
	d := Datum{47, 8}
	for p, want := range map[orb.Point]string{
		{47, 8}: "datum is [latitude, longitude]", {-172, -47}: "km from the datum", {465000, 5247000}: "not degrees", {8, math.NaN()}: "not degrees",
	} {
		_, err := d.ToMetres(p)
		inputtest.WantError(t, err, want)
	}
	if _, ok := d.ToDegrees(orb.Point{1e7, 0}); ok {
		t.Error("a point beyond the earth has degrees")
	}
}

func TestDegreesAreToldFromMetres(t *testing.T) {
	square := func(x, y, side float64) orb.Polygon {
		return orb.Bound{Min: orb.Point{x, y}, Max: orb.Point{x + side, y + side}}.ToPolygon()
	}
	for name, c := range map[string]struct {
		polygons []orb.Polygon
		want     bool
	}{
		"a building":         {[]orb.Polygon{square(-122.4, 37.8, 0.0004)}, true},
		"islands far apart":  {[]orb.Polygon{square(18, 59, 0.01), square(19, 60, 0.01)}, true},
		"a pillar":           {[]orb.Polygon{square(8, 47, 0.1)}, false},
		"a pin at the start": {[]orb.Polygon{square(0.2, 0.2, 0.01)}, false},
		"a pin in UTM":       {[]orb.Polygon{square(465000, 5247000, 0.01)}, false},
		"nothing":            {nil, false},
	} {
		if PolygonsLookLikeDegrees(c.polygons) != c.want {
			t.Errorf("%s: want %v", name, c.want)
		}
	}
}
