package rosconfig_test

import (
	"slices"
	"strings"
	"testing"

	"mtvg/internal/config/nodeconfig"
	"mtvg/internal/config/rosconfig"
)

func TestNodePatterns(t *testing.T) {
	for _, c := range []struct {
		pattern, node string
		want          bool
	}{
		{"mtvg_node", "/mtvg_node", true},
		{"mtvg_node", "/robot1/mtvg_node", false},
		{"/**", "/mtvg_node", true},
		{"/**", "/a/b/mtvg_node", true},
		{"/**/mtvg_node", "/mtvg_node", true},
		{"/**/mtvg_node", "/a/b/mtvg_node", true},
		{"/**/mtvg_node", "/a/my_mtvg_node", false},
		{"/*/mtvg_node", "/a/mtvg_node", true},
		{"/*/mtvg_node", "/mtvg_node", false},
		{"/*/mtvg_node", "/a/b/mtvg_node", false},
		{"a/*", "/a/mtvg_node", true},
		{"/mtvg.node", "/mtvg_node", false},
	} {
		s := nodeconfig.Default()
		_, err := rosconfig.Apply(s.Table(), c.node, []rosconfig.Override{{Nodes: c.pattern, Name: "max_speed", Value: int64(7)}})
		if got := s.MaxSpeed == 7; err != nil || got != c.want {
			t.Errorf("%s on %s: applied %v, error %v; want %v", c.pattern, c.node, got, err, c.want)
		}
	}
}

func TestOnlyTheLastValueCounts(t *testing.T) {
	s := nodeconfig.Default()
	warnings, err := rosconfig.Apply(s.Table(), "/a/mtvg_node", []rosconfig.Override{
		{File: "f", Nodes: "/a/mtvg_node", Name: "max_speed", Value: -1.0},
		{File: "f", Nodes: "/b/mtvg_node", Name: "horizon", Value: -1.0},
		{File: "f", Nodes: "/**", Name: "for_another_node", Value: true},
		{Nodes: "/**", Name: "max_speed", Value: 3.0},
	})
	if err != nil || len(warnings) > 0 || s.MaxSpeed != 3 {
		t.Errorf("max_speed %g, warnings %q, error %v", s.MaxSpeed, warnings, err)
	}
}

func TestSlipsAreNamed(t *testing.T) {
	s := nodeconfig.Default()
	warnings, err := rosconfig.Apply(s.Table(), "/a/mtvg_node", []rosconfig.Override{
		{File: "f", Nodes: "mtvg_node", Name: "max_speed", Value: 1.0},
		{File: "f", Nodes: "mtvg_node", Name: "horizon", Value: 1.0},
		{File: "g", Nodes: "/**/mtvg_node", Name: "max_sped", Value: 1.0},
		{File: "g", Nodes: "/**/mtvg_node", Name: "escape", Value: -1.0},
		{Nodes: "/**", Name: "partial", Value: "maybe"},
	})
	want := []string{
		"f: the entry mtvg_node does not match this node, /a/mtvg_node; write /**/mtvg_node",
		"g: there is no parameter max_sped",
	}
	if !slices.Equal(warnings, want) {
		t.Errorf("warnings %q, want %q", warnings, want)
	}
	for _, words := range []string{"g: parameter escape must be a number from 0", "-p: parameter partial must be true or false"} {
		if err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("error %q lacks %q", err, words)
		}
	}
}

func TestEmptyLists(t *testing.T) {
	for _, empty := range []any{nil, []string{}, []string{""}} {
		s := nodeconfig.Default()
		s.FrameTargets = []string{"cart"}
		p, _ := s.Table().Find("frame_targets")
		if err := rosconfig.Set(p, empty); err != nil || s.FrameTargets != nil {
			t.Errorf("%#v gives %q, error %v", empty, s.FrameTargets, err)
		}
	}
}
