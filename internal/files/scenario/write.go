package scenario

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"mtvg/internal/files/atomicfile"
	"mtvg/internal/files/input"
	"mtvg/internal/files/mapfile"
	"mtvg/planner"
	"mtvg/planner/space"
)

// Write prints a scenario that needs no other file, below a comment. Every number
// loads again exactly. The obstacles are those of world, not of p.Space.
func Write(w io.Writer, world space.World, p planner.Problem, comment string) error {
	return write(w, world, fleetOf(p), comment, "")
}

// Save writes a problem as a scenario file, and its grid, if it has one, as a map beside
// it: NAME.yaml names NAME-map.yaml, which names NAME-map.png.
func Save(path string, p planner.Problem, comment string) error {
	return SaveFleet(path, fleetOf(p), comment)
}

// fleetOf returns a problem as a fleet whose one robot has no id.
func fleetOf(p planner.Problem) planner.Fleet {
	return planner.Fleet{Robots: []planner.Robot{robotOf(p)}, Targets: p.Targets, MovingObstacles: p.MovingObstacles}
}

func worldOf(r planner.Robot) space.World {
	if r.Space == nil {
		return space.World{}
	}
	return r.Space.World()
}

// SaveFleet is Save for a fleet. A file has one map, which is the first robot's, and cannot say that robots may overlap.
func SaveFleet(path string, f planner.Fleet, comment string) error {
	if len(f.Robots) == 0 {
		return errors.New("the fleet has no robot")
	}
	world := worldOf(f.Robots[0])
	mapName := ""
	if world.Grid != nil {
		mapPath := strings.TrimSuffix(path, filepath.Ext(path)) + "-map.yaml"
		if err := mapfile.Save(mapPath, world.Grid); err != nil {
			return err
		}
		mapName = filepath.Base(mapPath)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return write(w, world, f, comment, mapName) })
}

// write names the grid by mapName, or without one prints it inline.
func write(w io.Writer, world space.World, f planner.Fleet, comment, mapName string) error {
	out := bufio.NewWriter(w)
	for line := range strings.Lines(comment) {
		fmt.Fprintf(out, "# %s\n", input.Printable(strings.TrimSuffix(line, "\n")))
	}
	if mapName != "" {
		fmt.Fprintf(out, "map: %q\n", mapName)
	} else if world.Grid != nil {
		writeGrid(out, world.Grid)
	}
	if world.UnknownIsFree {
		fmt.Fprintln(out, "unknown_is_free: true")
	}
	writeObstacles(out, world.Obstacles)
	named := f.Robots[0].ID != ""
	if named {
		fmt.Fprintln(out, "robots:")
		for _, r := range f.Robots {
			fmt.Fprintf(out, "  - id: %q\n", r.ID)
			writeRobot(out, "    ", r, worldOf(r).Radius)
		}
	} else {
		fmt.Fprintln(out, "robot:")
		writeRobot(out, "  ", f.Robots[0], world.Radius)
	}
	writeTargets(out, f.Targets, named)
	writeMovingObstacles(out, f.MovingObstacles)
	return out.Flush()
}

func writeGrid(out io.Writer, grid *space.Grid) {
	fmt.Fprintf(out, "grid:\n  resolution: %s\n  origin: %s\n  rows:\n", input.FormatNumber(grid.Resolution), mapfile.FormatOrigin(grid))
	letters := make([]byte, grid.Width)
	for y := grid.Height - 1; y >= 0; y-- {
		for x := range letters {
			letters[x] = cellLetters[grid.Cells[y*grid.Width+x]]
		}
		fmt.Fprintf(out, "    - \"%s\"\n", letters)
	}
}

func writeObstacles(out io.Writer, polygons []orb.Polygon) {
	if len(polygons) > 0 {
		fmt.Fprintln(out, "obstacles:")
	}
	for _, polygon := range polygons {
		if len(polygon) == 1 {
			fmt.Fprintf(out, "  - %s\n", formatRing(polygon[0]))
		} else {
			fmt.Fprintf(out, "  - %s\n", formatList(polygon, formatRing))
		}
	}
}

func writeRobot(out io.Writer, indent string, r planner.Robot, radius float64) {
	fmt.Fprintf(out, "%sstart: %s\n", indent, formatPoint(r.Start))
	fmt.Fprintf(out, "%smax_speed: %s\n", indent, input.FormatNumber(r.MaxSpeed))
	writeUnlessZero(out, indent+"start_time", r.StartTime)
	if !math.IsInf(r.Deadline, 1) {
		writeUnlessZero(out, indent+"deadline", r.Deadline)
	}
	switch r.Finish.Kind {
	case planner.FinishAtPoint:
		fmt.Fprintf(out, "%sfinish: %s\n", indent, formatPoint(r.Finish.Point))
	case planner.FinishAnywhere:
		fmt.Fprintf(out, "%sfinish: anywhere\n", indent)
	case planner.FinishAtStart:
	}
	writeUnlessZero(out, indent+"radius", radius)
	writeUnlessZero(out, indent+"escape", r.Escape)
}

func writeTargets(out io.Writer, targets []planner.Target, withRobots bool) {
	fmt.Fprintln(out, "targets:")
	for _, t := range targets {
		fmt.Fprintf(out, "  - id: %q\n", t.ID) // YAML knows every escape of Go
		writeUnlessZero(out, "    dwell", t.Dwell)
		if t.Priority != 1 {
			writeUnlessZero(out, "    priority", t.Priority)
		}
		writeUnlessZero(out, "    radius", t.Radius)
		writeUnlessZero(out, "    reach", t.Reach)
		if withRobots && len(t.Robots) > 0 {
			fmt.Fprintf(out, "    robots: %s\n", formatList(t.Robots, strconv.Quote))
		}
		if t.Continuous {
			fmt.Fprintln(out, "    continuous: true")
		}
		writeWindows(out, t.Windows)
	}
}

func writeMovingObstacles(out io.Writer, obstacles []planner.MovingObstacle) {
	if len(obstacles) > 0 {
		fmt.Fprintln(out, "moving_obstacles:")
	}
	for _, o := range obstacles {
		fmt.Fprintf(out, "  - id: %q\n    radius: %s\n", o.ID, input.FormatNumber(o.Radius))
		writeWindows(out, o.Windows)
	}
}

func writeWindows(out io.Writer, windows []planner.Window) {
	if len(windows) == 0 {
		fmt.Fprintln(out, "    windows: []")
		return
	}
	fmt.Fprintln(out, "    windows:")
	for _, w := range windows {
		fmt.Fprintf(out, "      - {start: %s", input.FormatNumber(w.Start))
		if !math.IsInf(w.End, 1) {
			fmt.Fprintf(out, ", end: %s", input.FormatNumber(w.End))
		}
		fmt.Fprintf(out, ", position: %s, velocity: %s}\n", formatPoint(w.Position), formatPoint(w.Velocity))
	}
}

func writeUnlessZero(out io.Writer, key string, value float64) {
	if value != 0 {
		fmt.Fprintf(out, "%s: %s\n", key, input.FormatNumber(value))
	}
}

func formatPoint(p orb.Point) string { return formatList(p[:], input.FormatNumber) }

func formatRing(ring orb.Ring) string { return formatList(ring, formatPoint) }

func formatList[T any](items []T, format func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}
