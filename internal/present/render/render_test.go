package render

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"mtvg/internal/files/input"
	"mtvg/internal/robot/sim/recording"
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
		Visits:     []planner.Visit{{Target: awkwardID, Time: 5, Position: moving.At(5)}},
		Trajectory: []planner.Waypoint{at(0, east, 0), at(5, east+8, 5), at(10, east, 0)},
	}
}

func picture(t *testing.T, problem planner.Problem, plan planner.Plan) string {
	t.Helper()
	var svg strings.Builder
	if err := Plan(&svg, problem, plan, input.Clock{}); err != nil {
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

func page(t *testing.T) string {
	t.Helper()
	problem, plan := meeting(0)
	r := &recording.Recording{
		Title: awkwardID, Meetings: plan.Visits,
		Targets: []recording.Truth{{ID: awkwardID, Path: []planner.Waypoint{at(0, 8, 0), at(10, 8, 10)}}, {ID: "van", Path: []planner.Waypoint{at(0, 0, 5), at(1, 0, 5)}}},
		Plans:   []recording.Decision{{Time: 0}, {Time: 0.01, Cause: "asked", Predictions: problem.Targets, Plan: plan}, {Time: 9}},
	}
	for i := range 1001 {
		r.Robot = append(r.Robot, recording.Pose{Time: float64(i) / 100, Position: plan.At(float64(i) / 100)})
	}
	var out strings.Builder
	if err := Replay(&out, r); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestAPageIsThinnedAndKeepsNamesAsText(t *testing.T) {
	text := page(t)
	_, rest, _ := strings.Cut(text, `type="application/json">`)
	embedded, _, _ := strings.Cut(rest, "</script>")
	var data replayData
	if err := json.Unmarshal([]byte(embedded), &data); err != nil {
		t.Fatal(err)
	}
	if n := len(data.Robot); n > 120 || data.Robot[n-1][0] != 10 || len(data.Plans) != 2 || data.Targets[0].Name != awkwardID || data.Targets[0].Met[0] != 5 {
		t.Errorf("got %d poses, %d plans and the targets %v", n, len(data.Plans), data.Targets)
	}
	if strings.Contains(text, "<b>") || strings.Contains(text, "://") {
		t.Error("the page holds a user's markup, or names another file")
	}
}

func TestAPageInABrowser(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("needs chromium on the PATH, and a run without -short")
	}
	// The page's own controls are worked, and what it then shows goes into its title.
	const drive = `<script>
		const seen = [], look = (id) => seen.push(document.getElementById(id).textContent);
		const slider = document.getElementById("slider"), play = document.getElementById("play");
		look("clock"); look("decision"); look("targets"); look("play");
		slider.value = 6; slider.dispatchEvent(new Event("input")); look("score"); look("targets");
		play.click(); look("play"); play.click(); look("play");
		document.title = seen.join("|");
	</script>`
	path := filepath.Join(t.TempDir(), "run.html")
	if err := os.WriteFile(path, []byte(page(t)+drive), 0o644); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
		"--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--user-data-dir=" + t.TempDir(), "--dump-dom", "file://" + path + "#t=2",
	}
	if os.Geteuid() == 0 { // Chromium does not start as root with its sandbox
		args = append(args, "--no-sandbox")
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	dom, err := exec.CommandContext(ctx, browser, args...).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, title, _ := strings.Cut(string(dom), "<title>")
	title, _, _ = strings.Cut(title, "</title>")
	want := "2.0 / 10.0 s|Planned at 0.0 s: partial (asked)|" + awkwardID + "due at 5.0 svannot met|Play|" +
		"1 of 2 met|" + awkwardID + "✓ met at 5.0 svannot met|Pause|Play"
	if got := html.UnescapeString(title); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
