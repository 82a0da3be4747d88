package trackfile

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/input/inputtest"
	"mtvg/planner"
	"mtvg/planner/track"
)

func read(text string) ([]Track, []string, error) { return readWith(text, Options{}) }

func readWith(text string, o Options) ([]Track, []string, error) {
	file, warnings := inputtest.Files("a.csv", text)
	tracks, err := Read(file, o)
	return tracks, *warnings, err
}

const clean = "time,id,x,y\n0,007,1.5,-2\n0.25,007,1234.5,3\n0,cart,4,5\n"

// forms holds the clean table as people save it.
var forms = map[string]string{
	"clean":            clean,
	"from Excel":       "\ufeffsep=;\r\nTime;ID;X;Y\r\n0;007;1,5;-2\r\n0,25;007;1.234,5;3\r\n;;;\r\n0;cart;4;5\r\n",
	"tabs":             "note\ttime\tid\tx\ty\n\t0\t007\t1,5\t-2\n\t0,25\t007\t1\u00a0234,5\t3\nok\t0\tcart\t4\t5",
	"aligned":          "# time  id    x       y\n  0     007   1.5     -2  \n  0.25  007   1234.5  3\n  0     cart  4       5\n",
	"titled":           "Run 4, hall \"B\n\ntime and place\n" + clean + "\n\n#9,cart,1,1\n# end of run\n",
	"dashes for units": "time,id,x,y\n-,,-,-\n" + clean,
	"reordered":        "y, z, Track ID ,pos_x,t\n-2, 9, 007 ,1.5,0\n3,9,007,1234.5,.25\n5,9,cart,+4,0\n",
	"quoted":           "\"time\",\"id\",\"x\",\"y\",note\n0,\"007\",1.5,\u22122,\"two\n\"\"lines\"\"\"\n0.25, \"007\",\"1,234.5\",3,5\" wheel\n0,cart,4,5,,,\n",
	"units":            "t_ms,id,x (mm),Y [cm]\n0,007,1500,-200\n250,007,1234500,300\n0,cart,4000,500\n",
	"joined, unsorted": "time,id,x,y\n0,cart,4,5\n2.5e-1,007,1234.5,3\n\ufeff" + clean,
	"dates":            "time,id,x,y\n1970-01-01,007,1.5,-2\n1970-01-01 00:00:00.25,007,1234.5,3\n1970-01-01T00:00,cart,4,5\n",
}

func TestEveryFormGivesTheSameTracks(t *testing.T) {
	want := []Track{
		{ID: "007", Segments: [][]track.Sample{{{Time: 0, Position: orb.Point{1.5, -2}}, {Time: 0.25, Position: orb.Point{1234.5, 3}}}}},
		{ID: "cart", Segments: [][]track.Sample{{{Time: 0, Position: orb.Point{4, 5}}}}},
	}
	for name, text := range forms {
		got, warnings, err := read(text)
		want[0].Clock.Dates, want[1].Clock.Dates = name == "dates", name == "dates"
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
		inputtest.WantWarning(t, warnings, "")
	}
}

func TestTimesSince1970KeepTheirMicroseconds(t *testing.T) {
	for _, table := range []string{
		"time,id,x,y\n1738315800.000001", "time,id,x,y\n2025-01-31T10:30:00.000001+01:00", "time_ns,id,x,y\n1738315800000001000",
	} {
		got, _, err := read(table + ",a,500000.001,5000000.001")
		if err != nil {
			t.Fatal(err)
		}
		if s := got[0].Segments[0][0]; fmt.Sprintf("%.6f", s.Time) != "1738315800.000001" || s.Position != (orb.Point{500000.001, 5000000.001}) {
			t.Errorf("%q: got %v", table, s)
		}
	}
}

func TestRowsWithoutAPositionAreLeftOutWithAWarning(t *testing.T) {
	got, warnings, err := read(clean + "1,cart,,\n2,cart,NaN,NaN\n3,cart,?,?\n")
	if err != nil || len(got[1].Segments[0]) != 1 {
		t.Errorf("got %v, %v", got, err)
	}
	inputtest.WantWarning(t, warnings, "left out: 3, the first on line 5")
}

func TestIDsThatLookAlikeAreAWarning(t *testing.T) {
	for _, pair := range [][2]string{{"Cart", "cart"}, {"7", "7.0"}, {"e\u0301", "\u00e9"}} {
		_, warnings, _ := read(fmt.Sprintf("time,id,x,y\n0,%s,1,2\n1,%s,1,2\n", pair[0], pair[1]))
		inputtest.WantWarning(t, warnings, "count as two targets")
	}
}

func TestAnIDMayBeginLikeAComment(t *testing.T) {
	if got, _, err := read("id,time,x,y\n#a comment\n# cart,0,1,2\n#7,0,1,2\n"); len(got) != 1 || got[0].ID != "#7" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestErrorsNameThePlaceAndTheCause(t *testing.T) {
	var crowd strings.Builder
	for i := range planner.MaxTargets {
		fmt.Fprintf(&crowd, "0,n%d,0,0\n", i)
	}
	for _, c := range [][2]string{
		{"", "a.csv:1: the file is empty"},
		{"hello", "a.csv:1: found no header"},
		{"time,id,x,y\n0,a,,2\n", "a.csv:2: no row has a position"},
		{"0,a,1,2\n", "a.csv:1: found no header that names"},
		{"title\ntime,id,x,z\n", "a.csv:2: the header has no column named y"},
		{"time,id,x,y\n", "a.csv:1: there are no samples"},
		{"time,id,x,y,X\n", "columns 3 and 5 could both be x"},
		{"time,id,x (px),y\n", `the unit "px" of column "x (px)" is not known`},
		{clean + "1,cart,4,5,6,7\n", "a.csv:5: the row has 6 fields and the header 4"},
		{clean + "1,,4,5\n", "a.csv:5: the row \"1,,4,5\" has no id"},
		{clean + "1,cart,four,5\n", `a.csv:5: x: expected a number within 15000000 m of zero, found "four"`},
		{clean + "#DIV/0!,cart,4,5\n", `a.csv:5: time: expected seconds`},
		{clean + "1,cart,4,inf\n", "a.csv:5: y: expected a number"},
		{clean + "1,cart,4 5,6\n", "a.csv:5: x: expected a number"},
		{clean + "01/02/2025 10:00,cart,4,5\n", "a.csv:5: time: expected seconds or a date"},
		{clean + "1738315800000,cart,4,5\n", "name the column time_ms"},
		{clean + "0,cart,4,6\n", `a.csv:5: "cart" is somewhere else at the same time on line 4`},
		{clean + "1,cart,\"1,234\",5\n", `a.csv:5: "1,234" has a comma, but "1.5" on line 2 has a point`},
		{"time\tid\tx\ty\n0\ta\t1,234\t5\n", `a.csv:2: the comma in "1,234" may mark decimals or thousands`},
		{"time,id,x,y\n2025-01-31T09:00Z,a,1,2\n2025-01-31T10:00,a,1,2\n", "a.csv:3: \"2025-01-31T10:00\" has no time zone"},
		{"time,id,x,y,note\n0,a,1,2,\"open\n1,a,1,2,\n", "a.csv:2: a quotation mark is left open"},
		{clean + strings.Repeat(",", 1<<20), "a.csv:5: the row is longer than the limit"},
		{clean + strings.Repeat("\n", maxLines), "more than the limit of 4000000 lines"},
		{clean + crowd.String(), "more than the limit of 5000 ids"},
	} {
		_, _, err := read(c[0])
		inputtest.WantError(t, err, c[1])
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range forms {
		f.Add(text, "", 0.0)
	}
	for _, c := range dataSets {
		f.Add(c.text, c.columns, c.options.Rate)
	}
	f.Add(outing, "", 0.0)
	f.Fuzz(func(t *testing.T, text, columns string, rate float64) {
		if !(rate > 0 && rate < 1e9) {
			rate = 0
		}
		tracks, _, err := readWith(text, Options{Columns: parseColumns(columns), Rate: rate, Datum: &geo.Datum{Latitude: 60, Longitude: 10}})
		inputtest.WantNamed(t, err, "a.csv")
		for i, got := range tracks {
			if got.ID == "" || len(got.Segments[0]) == 0 || i > 0 && got.ID <= tracks[i-1].ID {
				t.Errorf("track %d is %v", i, got)
			}
			for k, s := range got.Segments[0] {
				if sum := s.Time + s.Position[0] + s.Position[1]; sum-sum != 0 || k > 0 && s.Time <= got.Segments[0][k-1].Time {
					t.Errorf("sample %d of %q is %v", k, got.ID, s)
				}
			}
		}
	})
}
