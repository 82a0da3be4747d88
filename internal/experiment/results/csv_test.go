package results

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const sample = `experiment,targets,windows,window_sum,seed,method,outcome,limit,cpu,wall,finish_time,visibility,window_graph,tree,points,graph,programme,min_usable_fraction
lengths,10,2,6,1,baseline,timeout,30,30.25,41.5,,,,,70,1.5,28.75,
lengths,10,2,6,1,usable,done,300,0.02,0.03,,,,,,,,0.125
windows,20,3,22,4,dfs,done,300,0.0625,0.05,251.5,0.01,0.03,0.0000005,,,,
`

func load(t *testing.T, text string) (Table, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "results.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(path)
}

func TestLoadAndSaveAgree(t *testing.T) {
	table, err := load(t, sample)
	if err != nil {
		t.Fatal(err)
	}
	key := Key{Case{Lengths, 10, 2, 6, 1}, Baseline}
	want := Row{Key: key, Outcome: Timeout, Limit: 30, CPU: 30.25, Wall: 41.5, Points: 70, Graph: 1.5, Programme: 28.75}
	if table[key] != want {
		t.Errorf("got %+v, want %+v", table[key], want)
	}
	path := filepath.Join(t.TempDir(), "again.csv")
	if err := Save(path, table); err != nil {
		t.Fatal(err)
	}
	if text, _ := os.ReadFile(path); string(text) != sample {
		t.Errorf("saved as\n%s", text)
	}
}

func TestSpreadsheetFormsLoadAlike(t *testing.T) {
	want, _ := load(t, sample)
	for name, text := range map[string]string{
		"Windows":          "\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n"),
		"semicolons":       strings.NewReplacer(",", ";", ".", ",").Replace(sample),
		"tabs":             strings.ReplaceAll(sample, ",", "\t"),
		"capitals":         strings.ToUpper(sample),
		"spaces":           strings.ReplaceAll(sample, ",", ", "),
		"empty rows":       "\n,,,\n" + sample + ",,,\n\n",
		"an empty column":  strings.ReplaceAll(sample, "\n", ",\n"),
		"trimmed rows":     strings.Replace(sample, "0.0000005,,,,\n", "5E-07", 1),
		"two files joined": sample + sample,
	} {
		if got, err := load(t, text); err != nil || !maps.Equal(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestFaultsNameTheirLineAndCause(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"fraction\n", "fraction,notes\n", `results.csv:1: the header has "notes"`},
		{"wall,", "cpu,", ":1: the header has the column cpu twice"},
		{"wall,", "", ":1: the header lacks the column wall"},
		{"30.25", "30,25", ":2: "},
		{"30.25", "NaN", `:2: cpu is "nan", but must be a number`},
		{"30.25", "-1", `:2: cpu is "-1", but must be a number`},
		{",70,", ",7.5,", `:2: points is "7.5", but must be a whole number`},
		{"usable,done", "simplex,done", `:3: method is "simplex", but must be one of`},
		{"0.125", "0.125,good", `:3: field 19, "good", is under no column`},
		{"0.125", `"0.125`, `:3: extraneous or missing "`},
		{",251.5,0.01,0.03,0.0000005,,,,\n", "", ":4: finish_time is empty"},
		{"windows,20", "lengths,10,2,6,1,usable,done,9,1,1,,,,,,,,0.5\nwindows,20", ":4: an earlier row has other results"},
	} {
		if _, err := load(t, strings.Replace(sample, c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("with %q: got %v, want %q", c.new, err, c.want)
		}
	}
}

// FuzzParse checks that whatever is read is written and read again without loss.
func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte(strings.NewReplacer(",", ";", ".", ",").Replace(sample)))
	f.Fuzz(func(t *testing.T, text []byte) {
		table, line, err := parse(text)
		if err != nil {
			if line < 1 {
				t.Fatalf("%v has no line", err)
			}
			return
		}
		var saved bytes.Buffer
		if err := table.write(&saved); err != nil {
			t.Fatal(err)
		}
		if again, _, err := parse(saved.Bytes()); err != nil || !maps.Equal(again, table) {
			t.Fatalf("%v came back as %v, %v", table, again, err)
		}
	})
}
