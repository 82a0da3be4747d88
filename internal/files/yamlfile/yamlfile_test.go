package yamlfile

import (
	"fmt"
	"strings"
	"testing"

	"mtvg/internal/files/input/inputtest"
)

func read(text string) (*Document, error) {
	file, _ := inputtest.Files("a.yaml", text)
	return Read(file)
}

func TestReadRefuses(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 10; i++ {
		laughs += fmt.Sprintf("a%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for _, c := range []struct{ text, want string }{
		{"# nothing\n", "a.yaml: the file is empty"},
		{"a: 1\n---\nb: 2\n", "a.yaml:2: a second YAML document"},
		{"a:\n\tb: 1\n", "line 2 is indented with a tab"},
		{"a: 1\nb: \x07\n", "line 2 holds a control character"},
		{"a: 1\nb: c: d\n", "a.yaml:2: not valid YAML"},
		{"```yaml\na: 1\n", "a.yaml:1: not valid YAML"},
		{"a: &a [*a]", "nested deeper than the limit of 32"},
		{strings.Repeat("[", 40) + strings.Repeat("]", 40), "nested deeper than the limit of 32"},
		{laughs, "with its aliases written out"},
		{"a: &a " + strings.Repeat("1", 1<<20) + "\nb: [" + strings.Repeat("*a,", 1000) + "]", "with its aliases written out"},
		{"[" + strings.Repeat("1,", maxValues) + "]", "more than the limit of 1500000 values"},
	} {
		_, err := read(c.text)
		inputtest.WantError(t, err, c.want)
	}
}

func TestOwnKeysWinOverMergedOnes(t *testing.T) {
	doc, err := read("---\nfirst: &first {a: 1, b: 2}\nsecond: {<<: [*first, {b: 3, c: '4'}], a: 010}\n---\n")
	if err != nil {
		t.Fatal(err)
	}
	keys := doc.Root().SomeFields("second").Need("second").Fields("a", "b", "c", "d")
	var got [4]float64
	for i, key := range []string{"a", "b", "c", "d"} {
		got[i] = keys.Get(key).Number(0, 100)
	}
	if got != [4]float64{10, 2, 4, 0} || doc.Err() != nil {
		t.Errorf("got %v, %v", got, doc.Err())
	}
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"sped: 1":            `a.yaml:1:1: unknown key "sped"; did you mean "speed"?`,
		"speed: 1\nspeed: 2": "a.yaml:2:1: speed is given twice; the first is on line 1",
		"colour: 1":          `unknown key "colour"; the keys here are speed`,
		"speed:":             "a.yaml:1:1: speed is missing",
		"speed: fast":        `a.yaml:1:8: speed: expected a number, found "fast"`,
		"speed: nan":         `expected a number, found "nan"`,
		"speed: 1,5":         "expected a number with a decimal point",
		"{speed: 1,5}":       "write numbers with a decimal point",
		"speed: 11":          `expected a number from 0 to 10, found "11"`,
		"speed: [1, 2]":      "expected a number, found a list of 2",
		"- 1":                "expected the keys speed, found a list of 1",
	} {
		doc, err := read(text)
		if err != nil {
			t.Fatal(err)
		}
		doc.Root().Fields("speed").Need("speed").Number(0, 10)
		inputtest.WantError(t, doc.Err(), want)
	}
}
