package param

import (
	"math"
	"reflect"
	"testing"
)

func TestSet(t *testing.T) {
	speed, count, on, mode, names := 1.0, int64(1), false, "a", []string(nil)
	table := Table{
		Number("speed", &speed, 0.5, 2, ""), Number("count", &count, 1, 9, ""), Flag("on", &on, ""),
		Text("mode", &mode, "", "a", "b"), List("names", &names, ""),
	}
	for _, c := range []struct {
		name         string
		value, after any
		err          string
	}{
		{"speed", int64(2), 2.0, ""},
		{"speed", 2.5, 2.0, "parameter speed must be a number from 0.5 to 2, not 2.5"},
		{"speed", math.NaN(), 2.0, "parameter speed must be a number from 0.5 to 2, not NaN"},
		{"speed", "1", 2.0, `parameter speed must be a number from 0.5 to 2, not "1"`},
		{"count", 3.0, int64(3), ""},
		{"count", 3.5, int64(3), "parameter count must be a whole number from 1 to 9, not 3.5"},
		{"on", int64(1), false, "parameter on must be true or false, not 1"},
		{"on", true, true, ""},
		{"mode", "c", "a", `parameter mode must be one of a, b, not "c"`},
		{"names", []string{"x"}, []string{"x"}, ""},
	} {
		got := ""
		if err := table.Set(c.name, c.value); err != nil {
			got = err.Error()
		}
		if p, _ := table.Find(c.name); got != c.err || !reflect.DeepEqual(p.Value(), c.after) {
			t.Errorf("%s = %v gives %v and %q", c.name, c.value, p.Value(), got)
		}
	}
	if table.Set("sped", 1.0) == nil || table.Check() != nil {
		t.Error("an unknown name passes, or good values fail")
	}
	if speed = 0; table.Check() == nil {
		t.Error("a field out of range passes")
	}
}
