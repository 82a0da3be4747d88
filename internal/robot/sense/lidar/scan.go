package lidar

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
	"mtvg/internal/vec"
)

const (
	// maxBeams bounds a scan, far above real use.
	maxBeams = 100_000
	// spacing is the least distance, in metres, between two points that are kept one after the other.
	spacing = 0.02
)

// Check says what is wrong with a scan, if anything. An infinite range is a beam that met nothing, but
// a scan in which no beam says even that has seen nothing.
func Check(s msg.Scan) error {
	switch {
	case len(s.Ranges) == 0 || len(s.Ranges) > maxBeams:
		return fmt.Errorf("it has %d beams", len(s.Ranges))
	case !(msg.Vector{s.AngleMin, s.AngleIncrement, s.RangeMin}).Finite() || s.AngleIncrement == 0 || !(s.RangeMax > s.RangeMin):
		return fmt.Errorf("its angles begin at %g and step by %g, and its ranges are from %g to %g", s.AngleMin, s.AngleIncrement, s.RangeMin, s.RangeMax)
	case !slices.ContainsFunc(s.Ranges, func(r float32) bool { return r > 0 && float64(r) >= s.RangeMin }):
		return errors.New("none of its ranges is valid")
	}
	return nil
}

// View is a checked scan, and where its sensor was.
type View struct {
	msg.Scan
	Sensor msg.Transform
}

// Points returns what the beams hit within a distance of the sensor, less near repeats.
func (v View) Points(within float64) (points []orb.Point) {
	for i, reading := range v.Ranges {
		r := float64(reading)
		if math.IsInf(r, -1) {
			r = v.RangeMin // too near to measure (REP 117)
		}
		if !(r > 0 && r >= v.RangeMin && r < v.RangeMax && r <= within) {
			continue
		}
		sin, cos := math.Sincos(v.AngleMin + float64(i)*v.AngleIncrement)
		p := v.Sensor.Apply(msg.Vector{r * cos, r * sin}).Point()
		if len(points) == 0 || vec.Dist(p, points[len(points)-1]) >= spacing {
			points = append(points, p)
		}
	}
	return points
}

// seesPast reports whether every beam that crosses a disc goes on well beyond it.
func (v View) seesPast(centre orb.Point, radius float64) bool {
	p := v.Sensor.Inverse().Apply(msg.Lift(centre)).Point()
	distance, step := vec.Len(p), math.Abs(v.AngleIncrement)
	if distance < max(radius, v.RangeMin) || distance+2*radius > v.RangeMax {
		return false
	}
	turn := math.Mod((vec.Angle(p)-v.AngleMin)*math.Copysign(1, v.AngleIncrement), 2*math.Pi)
	if turn < 0 {
		turn += 2 * math.Pi
	}
	beams := len(v.Ranges)
	round := float64(beams)*step >= 2*math.Pi-step
	middle, spread := int(math.Round(turn/step)), int(min(math.Ceil(radius/distance/step), float64(beams)))
	for i := middle - spread; i <= middle+spread; i++ {
		beam := i
		if round {
			beam = (i + beams) % beams
		}
		if beam < 0 || beam >= beams || !(float64(v.Ranges[beam]) > distance+2*radius) {
			return false
		}
	}
	return true
}
