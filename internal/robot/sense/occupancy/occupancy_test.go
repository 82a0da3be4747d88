package occupancy

import (
	"math"
	"slices"
	"strings"
	"testing"

	"mtvg/internal/robot/msg"
	"mtvg/planner/space"
)

func costmap() *Map {
	return &Map{Width: 3, Height: 2, Resolution: 0.05, Data: []int8{0, 64, 65, 99, 100, -1}}
}

func TestGrid(t *testing.T) {
	const f, b, u = space.Free, space.Blocked, space.Unknown
	for threshold, want := range map[int][]space.Cell{65: {f, f, b, b, b, u}, 99: {f, f, f, space.Inscribed, b, u}, 100: {f, f, f, f, b, u}} {
		if g := costmap().Grid(threshold); !slices.Equal(g.Cells, want) || g.Resolution != 0.05 || g.Yaw != 0 {
			t.Errorf("threshold %d: %+v", threshold, g)
		}
	}
	g := costmap().Grid(65)
	g.Yaw, g.Origin[0] = 1, 5e5
	m := FromGrid("map", g)
	if back := m.Grid(65); !slices.Equal(back.Cells, g.Cells) || back.Origin != g.Origin || math.Abs(back.Yaw-1) > 1e-12 {
		t.Errorf("there and back: %+v", back)
	}
}

func TestCheck(t *testing.T) {
	if err := costmap().Check(); err != nil {
		t.Errorf("an all-zero quaternion: %v", err)
	}
	for words, spoil := range map[string]func(*Map){
		"empty":           func(m *Map) { m.Width = 0 },
		"the limit":       func(m *Map) { m.Width, m.Height = math.MaxInt32, math.MaxInt32 },
		"but 5 values":    func(m *Map) { m.Data = m.Data[1:] },
		"resolution is 0": func(m *Map) { m.Resolution = 0 },
		"is NaN":          func(m *Map) { m.Resolution = float32(math.NaN()) },
		"origin is":       func(m *Map) { m.Origin.Translation[1] = math.Inf(1) },
		"length 1":        func(m *Map) { m.Origin.Rotation.W = 3 },
		"tilted":          func(m *Map) { m.Origin.Rotation = msg.Quaternion{X: 1} },
	} {
		m := costmap()
		spoil(m)
		if err := m.Check(); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}

func TestPatched(t *testing.T) {
	m := costmap()
	got, err := m.Patched(Patch{X: 1, Width: 1, Height: 2, Data: []int8{64, 7}})
	if err != nil || !slices.Equal(got.Data, []int8{0, 64, 65, 99, 7, -1}) || !m.Equal(costmap()) || got.Equal(m) {
		t.Errorf("got %v, %v, and left %v", got, err, m)
	}
	if same, _ := m.Patched(Patch{Width: 2, Height: 1, Data: []int8{0, 64}}); same != m {
		t.Error("a patch that changes nothing made a copy")
	}
	for _, p := range []Patch{{X: 3, Width: 1, Height: 1, Data: []int8{0}}, {Y: -1}, {Width: 2, Height: 1}} {
		if _, err := m.Patched(p); err == nil {
			t.Errorf("%+v passes", p)
		}
	}
}

func TestEqualSeesEveryCell(t *testing.T) {
	a, b := &Map{Data: make([]int8, 9000)}, &Map{Data: make([]int8, 9000)}
	for i := range b.Data {
		if b.Data[i] = 1; a.Equal(b) {
			t.Fatalf("cell %d is missed", i)
		}
		b.Data[i] = 0
	}
}
