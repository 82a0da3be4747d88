package sim

import (
	"fmt"
	"testing"

	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/targets"
	"mtvg/internal/vec"
)

func TestYY(t *testing.T) {
	s, _ := Load("/work/shared/cases/crowds/eth.yaml")
	w, _ := NewWorld(s, 1, DefaultNoise)
	p, _ := s.params()
	tr := sense.Tracker{Limits: p.Limits, Robot: &sense.Localiser{}, Complain: func(string, error) {}}
	last := map[string]targets.Target{}
	said := map[string]bool{}
	for w.elapsed < 773 {
		w.Step(msg.Command{}, 0.1)
		w.Track()
		seen, _ := w.Report()
		now := w.robot.Time
		tr.Observe(now, "t", seen...)
		tr.Update(now)
		for _, o := range seen {
			if x, ok := tr.Named(o.ID); ok && x.ID != o.ID && !said[o.ID] {
				said[o.ID] = true
				b := last[x.ID]
				fmt.Printf("%s joins %s at %.1f gap %.1f miss %.2f from last %.2f speed %.2f at %.1f\n", o.ID, x.ID, w.elapsed, now-b.Motion.Time, vec.Dist(b.At(now).Position, o.Position.Point()), vec.Dist(b.Motion.Position, o.Position.Point()), vec.Len(b.Motion.Velocity), o.Position.Point())
			}
		}
		for _, x := range tr.All() {
			last[x.ID] = x
		}
	}
}
