package rosconfig_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"mtvg/internal/config/fleetconfig"
	"mtvg/internal/config/followconfig"
	"mtvg/internal/config/nodeconfig"
	"mtvg/internal/config/param"
	"mtvg/internal/config/simconfig"
	"mtvg/internal/robot/msg"
)

var update = flag.Bool("update", false, "rewrite config/planner.yaml")

const (
	root      = "../../../"
	reference = root + "docs/ros.md"
)

var executables = []struct {
	name, folder string
	table        param.Table
}{
	{"mtvg_node", ".", new(nodeconfig.Default()).Table()},
	{"mtvg_fleet", "mtvg_fleet", new(fleetconfig.Default()).Table()},
	{"mtvg_follower", "mtvg_follower", new(followconfig.Default()).Table()},
	{"mtvg_sim", "mtvg_sim", new(simconfig.Default()).Table()},
}

func TestDefaultsAreInRange(t *testing.T) {
	for _, e := range executables {
		if err := e.table.Check(); err != nil {
			t.Errorf("%s: %v", e.name, err)
		}
	}
}

// The file is the manual's reference of parameters.
func TestConfigHoldsEveryParameterWithItsDefault(t *testing.T) {
	var b strings.Builder
	b.WriteString("# Every parameter, with its default. Copy this file and change what you need; what you leave out\n" +
		"# keeps its default. /** matches any namespace, and [\"\"] is an empty list.\n")
	for _, e := range executables {
		fmt.Fprintf(&b, "\n/**/%s:\n  ros__parameters:\n", e.name)
		for _, p := range e.table {
			comment := p.Description
			if len(p.Choices) > 0 {
				comment += " It is " + p.Range() + "."
			} else if p.Min != p.Max {
				comment += fmt.Sprintf(" Its range is %g to %g.", p.Min, p.Max)
			}
			if p.ReadOnly {
				comment += " It can be set only at the start."
			}
			for _, line := range regexp.MustCompile(`\S.{0,100}(\s|$)`).FindAllString(comment, -1) {
				fmt.Fprintf(&b, "    # %s\n", strings.TrimSpace(line))
			}
			name := p.Name
			if p.Value() == "" { // ros2 param load cannot take it, not even from a dump
				name = "# " + name
			}
			fmt.Fprintf(&b, "    %s: %s\n", name, yamlValue(p))
		}
	}
	compare(t, root+"config/planner.yaml", b.String())
}

func TestReferenceListsEveryTopicAndService(t *testing.T) {
	const wiring = `ros\.(?:Advertise|Subscribe|Serve)\S*\(n, (?:own\()?"(.*?)"`
	sources := func(folder string) (text string) {
		files, _ := filepath.Glob(root + "cmd/mtvg_node/" + folder + "/*.go")
		for _, file := range files {
			text += read(t, file)
		}
		return text
	}
	shared := sources("internal/inputs") + sources("internal/outputs")
	for _, e := range executables {
		source := sources(e.folder)
		for _, call := range matches(`(?:in|out)puts\.(\w+)\(`, source) {
			source += matches(`(?s)\nfunc `+call[1]+`\(.*?\n}`, shared)[0][0]
		}
		text := section(t, "## "+e.name)
		for _, name := range matches(wiring, source) {
			if !strings.Contains(text, "`"+name[1]+"`") {
				t.Errorf("the reference for %s lacks %s", e.name, name[1])
			}
		}
	}
}

// The node's codes go on the wire as they are.
func TestErrorCodesAreThoseOfTheService(t *testing.T) {
	service := read(t, root+"msgs/srv/PlanTour.srv")
	for name, code := range map[string]msg.Code{
		"OK": msg.OK, "NO_MAP": msg.NoMap, "NO_TARGETS": msg.NoTargets, "NO_TRANSFORM": msg.NoTransform,
		"START_OFF_MAP": msg.StartOffMap, "START_BLOCKED": msg.StartBlocked, "FINISH_OFF_MAP": msg.FinishOffMap,
		"FINISH_BLOCKED": msg.FinishBlocked, "INFEASIBLE": msg.Infeasible, "TIMEOUT": msg.Timeout,
		"CANCELLED": msg.Cancelled, "INVALID_REQUEST": msg.InvalidRequest, "BUSY": msg.Busy,
		"NO_CLOCK": msg.NoClock, "INTERNAL_ERROR": msg.Internal,
	} {
		if line := fmt.Sprintf(`uint8 %s=%d\b`, name, code); matches(line, service) == nil {
			t.Errorf("PlanTour.srv lacks %q", line)
		}
	}
}

func TestPackageDependsOnEveryInterfaceThatIsBound(t *testing.T) {
	manifest := read(t, root+"cmd/mtvg_node/package.xml")
	for _, used := range matches(`(\w+)/(msg|srv|action)/\w+`, read(t, root+"cmd/mtvg_node/CMakeLists.txt")) {
		if !strings.Contains(manifest, "<depend>"+used[1]+"</depend>") {
			t.Errorf("package.xml lacks %s", used[1])
		}
	}
}

// yamlValue writes a value so that ROS reads it back with the same type.
func yamlValue(p param.Param) string {
	switch v := p.Value().(type) {
	case float64:
		text := strconv.FormatFloat(v, 'f', -1, 64)
		if !strings.Contains(text, ".") {
			text += ".0"
		}
		return text
	case string:
		return strconv.Quote(v)
	case []float64:
		return fmt.Sprintf("[%.1f, %.1f]", v[0], v[1])
	case []string:
		return `["` + strings.Join(v, `", "`) + `"]`
	default:
		return fmt.Sprint(v)
	}
}

// section returns the reference from a heading up to the next.
func section(t *testing.T, heading string) string {
	t.Helper()
	_, text, ok := strings.Cut(read(t, reference), "\n"+heading+"\n")
	if !ok {
		t.Errorf("the reference has no heading %q", heading)
	}
	text, _, _ = strings.Cut(text, "\n#")
	return text
}

func matches(pattern, text string) [][]string {
	return regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
}

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func compare(t *testing.T, path, want string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if read(t, path) != want {
		t.Errorf("%s is out of date; run: go test ./internal/config/rosconfig -update", strings.TrimPrefix(path, root))
	}
}
