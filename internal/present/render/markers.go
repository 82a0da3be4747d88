package render

import (
	"strconv"
	"unicode/utf8"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/planner"
)

const (
	markerRadius = 10.0 // pixels
	// The most targets, and moving obstacles, whose names are printed. Beyond that they show on hovering only.
	maxLabels, maxObstacleLabels = 40, 8
)

// marker is a named place: the start, the finish, a meeting or a target that is not met.
type marker struct {
	at            orb.Point // in pixels; for a meeting it is the robot's place
	colour        string
	symbol, label string
	hollow        bool
	target        planner.Target
	targetAt      orb.Point
}

func (d *drawing) listMarkers() []marker {
	var markers []marker
	for i, r := range d.Robots {
		whose := ""
		if d.IsFleet() {
			whose = " of " + input.Shorten(r.ID, maxNameRunes)
		}
		markers = append(markers, marker{at: d.view.pixel(r.Start), colour: d.robotColour(i), symbol: "S", label: "start" + whose})
		if r.Finish.Kind == planner.FinishAtPoint {
			markers = append(markers, marker{at: d.view.pixel(r.Finish.Point), colour: d.robotColour(i), symbol: "F", label: "finish" + whose})
		}
	}
	order, visits := map[string]int{}, map[string]planner.Visit{}
	for _, tour := range d.Plan.Tours {
		for i, visit := range tour.Visits {
			order[visit.Target], visits[visit.Target] = i, visit
		}
	}
	for i, target := range d.Targets {
		m := marker{colour: d.colours[i], target: target}
		switch visit, met := visits[target.ID]; {
		case met:
			m.at, m.targetAt = d.view.pixel(visit.RobotPosition), d.view.pixel(visit.Position)
			m.symbol, m.label = strconv.Itoa(order[target.ID]+1), d.caption(target.ID, visit.Time)
		case len(target.Windows) > 0:
			m.at = d.view.pixel(d.span(target.Windows[0])[0])
			m.targetAt, m.hollow = m.at, true
			m.symbol, m.label = "×", input.Shorten(target.ID, maxNameRunes)+", not met"
		default:
			continue
		}
		markers = append(markers, m)
	}
	return markers
}

func (d *drawing) markers(markers []marker) {
	for _, m := range markers {
		d.labels.avoidMarker(m.at, markerRadius)
		d.marker(m)
	}
	if len(d.Targets) <= maxLabels {
		for _, m := range markers {
			d.label(m.at, markerRadius, m.label, m.colour)
		}
	}
	if len(d.MovingObstacles) <= maxObstacleLabels {
		for _, o := range d.MovingObstacles {
			if pass, found := d.nearestPass(o); found && d.view.bound().Contains(pass.at) {
				d.label(d.view.pixel(pass.at), o.Radius*d.view.Scale, d.caption(o.ID, pass.time), faintColour)
			}
		}
	}
}

func (d *drawing) marker(m marker) {
	fill, rim := m.colour, paperColour
	if m.hollow {
		fill, rim = rim, fill
	}
	d.named(m.label, func() {
		d.circle(m.at, markerRadius, paint{fill: fill, stroke: rim, width: 1.5})
		size := float64(13 - utf8.RuneCountInString(m.symbol))
		d.text(orb.Point{m.at[0], m.at[1] + 4}, m.symbol, typeface{colour: rim, size: size, anchor: anchorMiddle, bold: true})
	})
}

// label writes a text beside a disc.
func (d *drawing) label(centre orb.Point, radius float64, text, colour string) {
	at, anchor := d.labels.place(centre, radius, text)
	d.text(orb.Point{at[0], at[1] + 4.5}, text, typeface{colour: colour, size: 13, anchor: anchor, bold: true, halo: true})
}
