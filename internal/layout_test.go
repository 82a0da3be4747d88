package internal_test

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// The rules of docs/architecture.md: who may not depend on whom, directly or not.
func TestImportsRunOneWay(t *testing.T) {
	rules := map[string]string{
		`^internal/engine/(anneal|geom|outline|mesh|visibility|leg|tour|reach|socp|body)`: `^(planner|internal/(files|robot|present|config|experiment))`,
		`^planner`:                                  `^internal/(files|robot|present|config|experiment)`,
		`^internal/files/`:                          `^internal/(robot|present|config|experiment)`,
		`^internal/robot/msg`:                       `^internal/(files|robot|present|config|experiment|vec)`,
		`^internal/robot/(sense|policy)`:            `^internal/(files|present|config|robot/(node|follow|sim))`,
		`^internal/robot/follow`:                    `^internal/(files|present|robot/(node|sim))`,
		`^internal/(robot|config)/`:                 `^internal/(present/render|experiment)`,
		`^internal/config/(rosconfig|followconfig)`: `^internal/(files|robot/(node|sim))`,
		`^internal/config/nodeconfig`:               `^internal/robot/sim`,
	}
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "mtvg/...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for from, to := range rules {
		from, to, matched := regexp.MustCompile(from), regexp.MustCompile(to), false
		for line := range strings.Lines(string(out)) {
			names := strings.Fields(line)
			if !from.MatchString(strings.TrimPrefix(names[0], "mtvg/")) {
				continue
			}
			matched = true
			for _, name := range names[1:] {
				if ours, ok := strings.CutPrefix(name, "mtvg/"); ok && to.MatchString(ours) {
					t.Errorf("%s depends on %s", names[0], name)
				}
			}
		}
		if !matched {
			t.Errorf("no package matches %s", from)
		}
	}
}
