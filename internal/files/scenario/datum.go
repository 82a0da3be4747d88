package scenario

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/input"
	"mtvg/internal/files/yamlfile"
	"mtvg/planner"
)

func readDatum(v yamlfile.Value) *geo.Datum {
	if !v.Given() {
		return nil
	}
	var items []yamlfile.Value
	if v.IsList() {
		items = v.List()
	}
	if len(items) != 2 {
		v.Expect("[latitude, longitude] in degrees with decimal points")
		return nil
	}
	return &geo.Datum{Latitude: items[0].Number(-90, 90), Longitude: items[1].Number(-180, 180)}
}

// checkDegrees warns of degrees that are typed in the scenario, whose positions are always metres.
func (s *Scenario) checkDegrees(file input.File) {
	var typed orb.MultiPoint
	for _, m := range s.members() {
		typed = append(typed, m.Start)
		if m.Finish.Kind == planner.FinishAtPoint {
			typed = append(typed, m.Finish.Point)
		}
	}
	for _, t := range s.Problem.Targets {
		for _, w := range t.Windows {
			typed = append(typed, w.Position)
		}
	}
	if s.Datum == nil {
		if geo.LookLikeDegrees(typed.Bound()) {
			file.Warnf("the positions are read as metres, but look like degrees; if they are, set datum: [latitude, longitude], " +
				"and type them as metres east and north of it")
		}
		return
	}
	const near = 0.1 // degrees
	for _, p := range typed {
		for _, degrees := range []orb.Point{p, {p[1], p[0]}} {
			if planar.Distance(degrees, orb.Point{s.Datum.Longitude, s.Datum.Latitude}) < near && p != (orb.Point{}) {
				metres, _ := s.Datum.ToMetres(degrees) // it is near enough
				file.Warnf("the position %s looks like degrees, but those typed in a scenario are metres from the datum; that place is [%.2f, %.2f]",
					formatPoint(p), metres[0], metres[1])
				return
			}
		}
	}
}
