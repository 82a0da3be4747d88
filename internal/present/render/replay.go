package render

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/internal/robot/sim/recording"
	"mtvg/planner"
)

var (
	//go:embed replay.html
	replayPage string
	//go:embed replay.js
	replayScript string
)

const (
	// A page keeps poses and plans at least this many seconds apart, and in a long run so far apart that it has at most maxFrames.
	shortestFrame = 0.09
	maxFrames     = 10_000
	// A prediction is drawn up to its meeting, and at least this many seconds ahead.
	predictionShown = 5.0
	unmappedColour  = "#a0661b"
)

// timed is a time since the run began, and a place in pixels.
type timed [3]float64

// replayData is what replay.js reads.
type replayData struct {
	Robots   []replayRobot   `json:"robots"`
	Targets  []replayTarget  `json:"targets"`
	Contacts []replayContact `json:"contacts"`
	Unmapped bool            `json:"unmapped"`
}

type replayRobot struct {
	Name          string       `json:"name"` // empty unless it is one of a fleet
	Colour        string       `json:"colour"`
	Radius        float64      `json:"radius"`
	CaptureRadius float64      `json:"captureRadius"`
	Failed        *float64     `json:"failed"`
	Poses         [][4]float64 `json:"poses"` // a timed, and the heading in degrees clockwise
	Plans         []replayPlan `json:"plans"`
}

// replayTarget is a target or a moving obstacle.
type replayTarget struct {
	Name     string    `json:"name"`
	Colour   string    `json:"colour"`
	Radius   float64   `json:"radius"`
	Reach    float64   `json:"reach"`
	Obstacle bool      `json:"obstacle"`
	Stays    [][]timed `json:"stays"` // its path during each time that it is there
	Met      *timed    `json:"met"`
	MetBy    int       `json:"metBy"` // an index into Robots
	Reason   string    `json:"reason,omitempty"`
}

type replayContact struct {
	Robot      int     `json:"robot"` // an index into Robots
	Body       string  `json:"body"`
	At         timed   `json:"at"`
	Speed      float64 `json:"speed"`
	DrivenInto bool    `json:"drivenInto"`
}

type replayPlan struct {
	Time        float64      `json:"time"`
	Text        string       `json:"text"`
	Path        []timed      `json:"path"`
	Visits      []replayLine `json:"visits"`      // each of one point
	Predictions []replayLine `json:"predictions"` // one for each window
}

type replayLine struct {
	Target int     `json:"target"` // an index into Targets
	Path   []timed `json:"path"`
}

// Replay writes a page that plays a recording, with no need of a server or of other files.
func Replay(w io.Writer, r *recording.Recording) error {
	if len(r.Robots()[0].Poses) == 0 {
		return errors.New("the recording has no poses")
	}
	f := newReplayFrame(r)
	data, err := json.Marshal(replayData{ // Marshal escapes every <, so no text can end the script
		Robots: f.robots(r.Robots()), Targets: f.targets(r), Contacts: f.contacts(r.Robots()), Unmapped: len(r.Unmapped) > 0,
	})
	if err != nil {
		return fmt.Errorf("the recording cannot be shown: %w", err)
	}
	var world svgCanvas
	drawWorld(&world, r.World, f.view)
	for _, polygon := range r.Unmapped {
		world.area(f.rings(polygon), paint{fill: tint(unmappedColour), stroke: unmappedColour, width: 1.5, dashed: true})
	}
	_, err = strings.NewReplacer(
		"{{title}}", escape(r.Title),
		"{{size}}", fmt.Sprintf("%g %g", f.Width, f.Height),
		"{{world}}", world.String(),
		"{{data}}", string(data),
		"{{script}}", replayScript,
	).WriteString(w, replayPage)
	return err
}

// replayFrame converts a recording's times, places and ids to those of its page.
type replayFrame struct {
	view
	start, end, step float64
	index            map[string]int
}

func newReplayFrame(r *recording.Recording) replayFrame {
	poses := r.Robots()[0].Poses
	f := replayFrame{start: poses[0].Time, end: poses[len(poses)-1].Time, index: map[string]int{}}
	f.step = max(shortestFrame, (f.end-f.start)/maxFrames)
	var points []orb.Point
	for _, m := range r.Robots() {
		for _, pose := range m.Poses {
			points = append(points, pose.Position)
		}
	}
	for _, polygon := range r.Unmapped {
		points = append(points, polygon.Bound().Min, polygon.Bound().Max)
	}
	for _, target := range r.Targets {
		if _, known := f.index[target.ID]; !known {
			f.index[target.ID] = len(f.index)
		}
		for _, w := range target.Path {
			if r.World.Grid == nil && w.Time <= f.end {
				points = append(points, w.Position)
			}
		}
	}
	f.view = newView(r.World, points)
	return f
}

func (f replayFrame) timed(t float64, p orb.Point) timed {
	pixel := f.pixel(p)
	return timed{f.since(t), math.Round(10*pixel[0]) / 10, math.Round(10*pixel[1]) / 10}
}

func (f replayFrame) since(t float64) float64 { return math.Round(100*(t-f.start)) / 100 }

func (f replayFrame) line(path []planner.Waypoint) []timed {
	line := make([]timed, len(path))
	for i, w := range path {
		line[i] = f.timed(w.Time, w.Position)
	}
	return line
}

func (f replayFrame) robots(members []recording.Member) (robots []replayRobot) {
	colours := [...]string{inkColour, "#1d3fbf", "#8a1c7c", "#14532d", "#7c2d12", "#0f5f6b"} // darker than any target
	for i, m := range members {
		robot := replayRobot{
			Name: input.Printable(m.ID), Colour: colours[i%len(colours)], Radius: m.Radius * f.Scale, CaptureRadius: m.CaptureRadius * f.Scale,
			Poses: f.poses(m.Poses), Plans: f.plans(m.Plans),
		}
		if !math.IsInf(m.FailedAt, 1) {
			robot.Failed = new(f.since(m.FailedAt))
		}
		robots = append(robots, robot)
	}
	return robots
}

func (f replayFrame) poses(poses []recording.Pose) [][4]float64 {
	var kept [][4]float64
	next := f.start
	for i, pose := range poses {
		if pose.Time >= next || i == len(poses)-1 {
			at := f.timed(pose.Time, pose.Position)
			kept = append(kept, [4]float64{at[0], at[1], at[2], math.Round(-pose.Heading * 180 / math.Pi)})
			next = pose.Time + f.step
		}
	}
	return kept
}

func (f replayFrame) targets(r *recording.Recording) []replayTarget {
	targets := make([]replayTarget, len(f.index))
	for _, t := range r.Targets {
		i := f.index[t.ID]
		target := replayTarget{
			Name: input.Printable(t.ID), Colour: targetColour(i), Radius: t.Radius * f.Scale, Reach: t.Reach * f.Scale, Obstacle: t.Obstacle,
			Stays: append([][]timed{}, targets[i].Stays...),
		}
		if t.Obstacle {
			target.Colour = faintColour
		}
		if len(t.Path) > 0 {
			target.Stays = append(target.Stays, f.line(t.Path))
		}
		targets[i] = target
	}
	for robot, m := range r.Robots() {
		for _, meeting := range m.Meetings {
			if i, known := f.index[meeting.Target]; known && targets[i].Met == nil {
				targets[i].Met, targets[i].MetBy = new(f.timed(meeting.Time, meeting.Position)), robot
			}
		}
	}
	for _, skip := range r.Skipped {
		if i, known := f.index[skip.Target]; known {
			targets[i].Reason = skip.Reason
		}
	}
	return targets
}

func (f replayFrame) contacts(members []recording.Member) []replayContact {
	shown := []replayContact{}
	for robot, m := range members {
		for _, c := range m.Contacts {
			if _, known := f.index[c.Body]; known || c.Robot {
				shown = append(shown, replayContact{robot, input.Printable(c.Body), f.timed(c.Time, c.Position), c.Speed, c.DrivenInto})
			}
		}
	}
	slices.SortStableFunc(shown, func(a, b replayContact) int { return cmp.Compare(a.At[0], b.At[0]) })
	return shown
}

// plans leaves out each decision that another replaces within the same frame.
func (f replayFrame) plans(decisions []recording.Decision) []replayPlan {
	plans := []replayPlan{}
	for i, d := range decisions {
		until := f.end
		if i+1 < len(decisions) {
			if until = decisions[i+1].Time; math.Floor((until-f.start)/f.step) == math.Floor((d.Time-f.start)/f.step) {
				continue
			}
		}
		plans = append(plans, f.plan(d, until))
	}
	return plans
}

// plan converts a decision that is on show until a time.
func (f replayFrame) plan(d recording.Decision, until float64) replayPlan {
	plan := replayPlan{Time: f.since(d.Time), Text: "no tour", Path: f.line(d.Plan.Trajectory), Visits: []replayLine{}, Predictions: []replayLine{}}
	if d.Plan.Status.HasTour() {
		plan.Text = string(d.Plan.Status)
	}
	if d.Cause != "" {
		plan.Text += " (" + input.Printable(d.Cause) + ")"
	}
	meetings := map[string]float64{}
	for _, v := range d.Plan.Visits {
		if i, known := f.index[v.Target]; known {
			plan.Visits = append(plan.Visits, replayLine{i, []timed{f.timed(v.Time, v.Position)}})
			meetings[v.Target] = v.Time
		}
	}
	for _, target := range d.Predictions {
		i, known := f.index[target.ID]
		horizon := max(meetings[target.ID], until+predictionShown)
		for _, w := range target.Windows {
			if first, last := max(w.Start, d.Time), min(w.End, horizon); known && first < last {
				plan.Predictions = append(plan.Predictions, replayLine{i, []timed{f.timed(first, w.At(first)), f.timed(last, w.At(last))}})
			}
		}
	}
	return plan
}
