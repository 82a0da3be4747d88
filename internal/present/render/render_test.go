package render

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/internal/present/report"
	"mtvg/internal/vec"
	"mtvg/planner"
	"mtvg/planner/space"
)

const awkwardID = `</script><b>&"{{data}}`

func at(t, x, y float64) planner.Waypoint {
	return planner.Waypoint{Time: t, Position: orb.Point{x, y}}
}

// meeting is a tour that meets one target of two, a long way east.
func meeting(east float64) (planner.Problem, planner.Plan) {
	moving := planner.Window{End: math.Inf(1), Position: orb.Point{east + 8, 0}, Velocity: orb.Point{0, 1}}
	still := planner.Window{End: 1, Position: orb.Point{east, 5}}
	problem := planner.Problem{Start: orb.Point{east, 0}, MaxSpeed: 2, Targets: []planner.Target{
		{ID: awkwardID, Windows: []planner.Window{moving}}, {ID: "van\x00", Windows: []planner.Window{still}},
	}}
	return problem, planner.Plan{
		Status: planner.Partial, FinishTime: 10,
		Visits:     []planner.Visit{{Target: awkwardID, Time: 5, Position: moving.At(5), RobotPosition: moving.At(5)}},
		Trajectory: []planner.Waypoint{at(0, east, 0), at(5, east+8, 5), at(10, east, 0)},
	}
}

func picture(t *testing.T, problem planner.Problem, plan planner.Plan) string {
	t.Helper()
	var svg strings.Builder
	if err := PlanSVG(&svg, report.Single(problem, plan, input.Clock{})); err != nil {
		t.Fatal(err)
	}
	for _, flaw := range []string{"NaN", "Inf", "%!"} {
		if strings.Contains(svg.String(), flaw) {
			t.Errorf("the picture holds %s:\n%s", flaw, &svg)
		}
	}
	return svg.String()
}

func TestAPictureIsXMLInWhichNamesAreText(t *testing.T) {
	problem, plan := meeting(0)
	texts := map[string]bool{}
	for decoder := xml.NewDecoder(strings.NewReader(picture(t, problem, plan))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts[string(text)] = true
		}
	}
	for _, want := range []string{awkwardID + ", 5.0 s", `van\x00, not met`, "partial: meets 1 of 2 targets in 10.00 s"} {
		if !texts[want] {
			t.Errorf("no text is %q in %v", want, texts)
		}
	}
}

func TestAPictureIsTheSameAtUTMCoordinates(t *testing.T) {
	near, nearPlan := meeting(0)
	far, farPlan := meeting(5_000_000)
	if picture(t, near, nearPlan) != picture(t, far, farPlan) {
		t.Error("the pictures differ")
	}
}

func TestAPictureNeedsNoTourAndNoExtent(t *testing.T) {
	problem, _ := meeting(0)
	for _, p := range []planner.Problem{problem, {}} {
		if svg := picture(t, p, planner.Plan{Status: planner.Unknown, Reason: "out of time", FinishTime: math.Inf(1)}); !strings.Contains(svg, "unknown: out of time") {
			t.Errorf("got %s", svg)
		}
	}
}

func TestShrinkingKeepsAWallOfOneCell(t *testing.T) {
	grid := &space.Grid{Width: 3 * maxImageSide, Height: 1, Resolution: 1, Cells: make([]space.Cell, 3*maxImageSide)}
	grid.Cells[301], grid.Cells[302] = space.Blocked, space.Unknown
	if small := resample(grid); small.Width != maxImageSide || small.Resolution != 3 || small.Cells[100] != space.Blocked || small.Cells[101] != space.Free {
		t.Errorf("got %d cells of %v m: %v", small.Width, small.Resolution, small.Cells[99:102])
	}
}

// withBodies has the robot meet its target from 1.5 m away, after a forklift has crossed its way.
func withBodies() (planner.Problem, planner.Plan) {
	problem, plan := meeting(0)
	problem.Targets[0].Radius, problem.Targets[0].Reach = 0.5, 1.5
	plan.Visits[0].RobotPosition, plan.Trajectory[1] = orb.Point{6.5, 5}, at(5, 6.5, 5)
	problem.MovingObstacles = []planner.MovingObstacle{
		{ID: "forklift", Radius: 0.7, Windows: []planner.Window{{End: math.Inf(1), Position: orb.Point{6, -1}, Velocity: orb.Point{-1, 2}}}},
		{ID: "absent", Radius: 1},
	}
	return problem, plan
}

func TestBothFormatsShowBodiesAtTheirSize(t *testing.T) {
	problem, plan := withBodies()
	d := newDrawing(report.Single(problem, plan, input.Clock{}))
	var file bytes.Buffer
	if err := PlanPNG(&file, report.Single(problem, plan, input.Clock{})); err != nil {
		t.Fatal(err)
	}
	raster, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	colourAt := func(p orb.Point) string {
		pixel := d.view.pixel(p)
		r, g, b, _ := raster.At(int(density*pixel[0]), int(density*pixel[1])).RGBA()
		return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
	}
	nearest, _ := d.nearestPass(problem.MovingObstacles[0])
	pass := nearest.at
	for p, want := range map[orb.Point]string{
		{8.45, 5}: tint(targetColour(0)), {8.55, 5}: paperColour, {pass[0] + 0.6, pass[1]}: tint(faintColour), {3.25, 2.5}: inkColour,
	} {
		if got := colourAt(p); got != want {
			t.Errorf("at %v the PNG is %s, want %s", p, got, want)
		}
	}
	svg := picture(t, problem, plan)
	for radius, centre := range map[float64]orb.Point{0.5: {8, 5}, 1.5: {8, 5}, 0.7: pass} {
		pixel := d.view.pixel(centre)
		if want := fmt.Sprintf(`<circle cx="%.1f" cy="%.1f" r="%.1f"`, pixel[0], pixel[1], radius*d.view.Scale); !strings.Contains(svg, want) {
			t.Errorf("the SVG has no %s", want)
		}
	}
}

func TestTheNearestPassAgreesWithSampling(t *testing.T) {
	problem, plan := withBodies()
	d, random := newDrawing(report.Single(problem, plan, input.Clock{})), rand.New(rand.NewPCG(1, 1))
	for range 100 {
		w := planner.Window{Start: 9 * random.Float64(), Position: orb.Point{8 * random.Float64(), 5}, Velocity: orb.Point{random.NormFloat64(), -random.Float64()}}
		w.End = w.Start + 5*random.Float64()
		pass, found := d.nearestPass(planner.MovingObstacle{Windows: []planner.Window{w}})
		time, place := pass.time, pass.at
		for sampled := w.Start; sampled <= min(w.End, plan.FinishTime); sampled += 0.01 {
			if !found || time < w.Start || time > w.End || vec.Dist(w.At(sampled), plan.At(sampled)) < vec.Dist(place, plan.At(time))-1e-9 {
				t.Fatalf("%+v is nearer at %v than at %v", w, sampled, time)
			}
		}
	}
}

func TestAPNGCopesWithWhatLiesFarOutsideIt(t *testing.T) {
	problem, plan := withBodies()
	var err error
	problem.Space, err = space.Prepare(t.Context(), space.World{Grid: &space.Grid{Width: 2, Height: 2, Resolution: 5, Yaw: 1, Cells: make([]space.Cell, 4)}, Radius: 0.1})
	problem.Targets[0].Reach, problem.MovingObstacles[0].Radius = 1e4, 1e4
	problem.Targets[1] = planner.Target{ID: "台车", Reach: 1, Windows: []planner.Window{{End: 1e9, Position: orb.Point{1e7, -1e7}, Velocity: orb.Point{-1e6, 1e6}}}}
	if err := errors.Join(err, PlanPNG(io.Discard, report.Single(problem, plan, input.Clock{}))); err != nil {
		t.Error(err)
	}
}
