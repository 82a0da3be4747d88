package planner_test

import (
	"os"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheManualShowsTheExample(t *testing.T) {
	program, output, _ := strings.Cut(read(t, "example_test.go"), "\t// Output:\n")
	program = strings.NewReplacer("package planner_test", "package main", "func Example()", "func main()").Replace(program)
	output = strings.NewReplacer("\t// ", "", "}\n", "").Replace(output)
	if manual := read(t, "../docs/library.md"); !strings.Contains(manual, program) || !strings.Contains(manual, output) {
		t.Error("docs/library.md differs from example_test.go")
	}
}

func TestTheManualHasTheRulesOfAValidTour(t *testing.T) {
	rules := func(path string) string {
		_, text, _ := strings.Cut(read(t, path), "1. ")
		text, _, _ = strings.Cut(text, "What is proved")
		return strings.Join(strings.Fields(strings.NewReplacer("//", "", "*", "", "`", "", "#", "").Replace(text)), " ")
	}
	if want := rules("doc.go"); want == "" || rules("../docs/algorithm.md") != want {
		t.Error("docs/algorithm.md differs from doc.go")
	}
}
