package render

import (
	"context"
	"encoding/json"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"

	"mtvg/internal/robot/sim/recording"
	"mtvg/planner"
)

func page(t *testing.T) string {
	t.Helper()
	problem, plan := meeting(0)
	r := &recording.Recording{
		Title: awkwardID, Meetings: plan.Visits,
		Targets: []recording.Truth{
			{ID: awkwardID, Radius: 0.5, Reach: 1, Path: []planner.Waypoint{at(0, 8, 0), at(10, 8, 10)}},
			{ID: "van", Path: []planner.Waypoint{at(0, 0, 5), at(1, 0, 5)}},
			{ID: "van", Path: []planner.Waypoint{at(3, 1, 5), at(4, 1, 5)}},
			{ID: "<b>", Radius: 1, Obstacle: true, Path: []planner.Waypoint{at(0, 6, 4), at(10, 6, 4)}},
		},
		Unmapped: []orb.Polygon{{{{5, 0}, {6, 0}, {6, 1}}}},
		Contacts: []recording.Contact{{Body: "<b>", Time: 3.2, Position: plan.At(3.2), Speed: 1.8, DrivenInto: true}},
		Plans:    []recording.Decision{{Time: 0}, {Time: 0.01, Cause: "asked", Predictions: problem.Targets, Plan: plan}, {Time: 9}},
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
	robot := data.Robots[0]
	if n := len(robot.Poses); n > 120 || robot.Poses[n-1][0] != 10 || len(robot.Plans) != 2 || data.Targets[0].Name != awkwardID || data.Targets[0].Met[0] != 5 {
		t.Errorf("got %d poses, %d plans and the targets %v", n, len(robot.Plans), data.Targets)
	}
	if len(data.Targets) != 3 || len(data.Targets[1].Stays) != 2 || data.Targets[0].Reach != 2*data.Targets[0].Radius || !data.Targets[2].Obstacle ||
		len(data.Contacts) != 1 || data.Contacts[0].Body != data.Targets[2].Name || strings.Count(text, `stroke="`+unmappedColour) != 2 {
		t.Errorf("got the targets %v and the contacts %v, or no unmapped obstacle beside that of the legend", data.Targets, data.Contacts)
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
		look("clock"); look("decision"); look("targets"); look("play"); look("touched"); look("contacts");
		slider.value = 6; slider.dispatchEvent(new Event("input")); look("score"); look("targets"); look("touched");
		seen.push(document.querySelector(".touching title").textContent, document.querySelectorAll("#movers .disc").length);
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
	want := "2.0 / 10.0 s|Planned at 0.0 s: partial (asked)|" + awkwardID + "due at 5.0 svanaway|Play|nobody touched|<b>driven into at 3.2 s|" +
		"1 of 2 met|" + awkwardID + "✓ met at 5.0 svannot met|1 touched, 1 driven into|<b>|3|Pause|Play"
	if got := html.UnescapeString(title); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
