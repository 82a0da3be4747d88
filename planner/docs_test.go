package planner_test

import (
	"os"
	"strings"
	"testing"
)

func TestTheManualShowsTheExample(t *testing.T) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	program, output, _ := strings.Cut(read("example_test.go"), "\t// Output:\n")
	program = strings.NewReplacer("package planner_test", "package main", "func Example()", "func main()").Replace(program)
	output = strings.NewReplacer("\t// ", "", "}\n", "").Replace(output)
	if manual := read("../docs/library.md"); !strings.Contains(manual, program) || !strings.Contains(manual, output) {
		t.Error("docs/library.md differs from example_test.go")
	}
}
