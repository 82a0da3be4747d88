package trackfile

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"mtvg/internal/files/geo"
	"mtvg/internal/files/input/inputtest"
)

// parseColumns reads what stands in the braces of tracking.columns.
func parseColumns(text string) (columns map[string]string) {
	for entry := range strings.SplitSeq(text, ", ") {
		if quantity, column, ok := strings.Cut(entry, ": "); ok {
			if columns == nil {
				columns = map[string]string{}
			}
			columns[quantity] = column
		}
	}
	return columns
}

// spell gives tracks to a decimetre.
func spell(tracks []Track) string {
	var out []string
	for _, t := range tracks {
		text := t.ID + ":"
		for i, segment := range t.Segments {
			text += strings.Repeat(" |", min(i, 1))
			for _, s := range segment {
				text += fmt.Sprintf(" %s (%.1f %.1f)", t.Clock.Format(s.Time, -1), s.Position[0], s.Position[1])
			}
		}
		out = append(out, text)
	}
	return strings.ReplaceAll(strings.Join(out, "; "), "-0.0", "0.0")
}

const (
	two     = "7: 0 (1.0 2.0) 0.5 (1.5 2.0); 8: 0 (4.0 5.0) 0.5 (4.0 5.5)"
	one     = "a: 0 (1.0 2.0) 0.5 (1.5 2.0) 1 (2.0 2.0)"
	boat    = ": 2025-01-31T09:00:00Z (0.0 0.0) 2025-01-31T09:01:00Z (55.8 111.4)"
	morning = "7: 2025-01-31T09:00:00 (1.0 2.0) 2025-01-31T09:00:01 (2.0 2.0)"
)

var oslo = Options{Datum: &geo.Datum{Latitude: 60, Longitude: 10}}

// dataSets holds made-up samples in the layouts of public data sets and common tools.
var dataSets = map[string]struct {
	text, columns string
	options       Options
	want, warning string
}{
	"other names":             {text: "time [s],person id,position x [mm],position y [mm]\n0,7,1000,2000\n0,8,4000,5000\n.5,7,1500,2000\n.5,8,4000,5500", want: two},
	"traffic":                 {text: "timestep_time;lane_id;vehicle_id;vehicle_x;vehicle_y\n0;1;7;1;2\n0;1;8;4;5\n.5;1;7;1.5;2\n.5;1;8;4;5.5", want: two},
	"a row of units":          {text: "time,id,x,y\n[ms],-,[cm],[cm]\n0,7,100,200\n0,8,400,500\n500,7,150,200\n500,8,400,550", want: two},
	"frames":                  {text: "frame,id,x,y\n0,7,1,2\n0,8,4,5\n5,7,1.5,2\n5,8,4,5.5", options: Options{Rate: 10}, want: two},
	"frames and times":        {text: "time,frame,id,x,y\n9,0,7,1,2\n9,0,8,4,5\n9,5,7,1.5,2\n9,5,8,4,5.5", options: Options{Rate: 10}, want: two},
	"a stated rate":           {text: "# framerate: 10 fps\n# id frame x/cm y/cm z/cm\n7 0 100 200 0\n7 5 150 200 0\n8 0 400 500 0\n8 5 400 550 0", want: two},
	"a led comment":           {text: "# The time x y of all\n# columns: time [s] id x [m] y [m]\n0 7 1 2\n0 8 4 5\n.5 7 1.5 2\n.5 8 4 5.5", want: two},
	"a listed comment":        {text: "# time, id, x, y\n0\t7\t1\t2\n0\t8\t4\t5\n.5\t7\t1.5\t2\n.5\t8\t4\t5.5", want: two},
	"a remark on the columns": {text: "#framerate: 10.00\n#X,Y,Z: in metres\n#ID\tFR\tX\tY\n7\t0\t1\t2\n7\t5\t1.5\t2\n8\t0\t4\t5\n8\t5\t4\t5.5", want: two},
	"persons":                 {text: "# PersID Frame X Y\n7 0 1 2\n7 5 1.5 2\n8 0 4 5\n8 5 4 5.5", options: Options{Rate: 10}, want: two},
	"a ROS 2 stamp":           {text: "header.stamp.sec,header.stamp.nanosec,x,y\n0,0,1,2\n0,500000000,1.5,2\n1,0,2,2", want: one},
	"a ROS 1 stamp":           {text: "secs,nsecs,x,y\n0,0,1,2\n0,500000000,1.5,2\n1,0,2,2", want: one},
	"a stamp with a unit":     {text: "stamp_sec,stamp_nsec,x,y\n0,0,1,2\n0,500000000,1.5,2\n1,0,2,2", want: one},
	"a time in two units":     {text: "id,sec,nsec,x,y\na,0,0,1,2\na,0.5,500000000,1.5,2\na,1,1000000000,2,2", want: one},
	"names and numbers": {
		text: "frame,ag_id,u,v\n0,7,1,2\n0,8,4,5\n5,7,1.5,2\n5,8,4,5.5", columns: "time: frame, id: ag_id, x: 3, y: 4", options: Options{Rate: 10}, want: two,
	},
	"numbers below a header": {
		text: "Lauf 1 in Halle B\nZeit;Wer;Ost;Nord\ns;;cm;cm\n0;7;100;200\n0;8;400;500\n0,5;7;150;200\n0,5;8;400;550", columns: "time: 1, id: 2, x: 3, y: 4", want: two,
	},
	"numbers and units": {
		text: "7,0,1000,2000\n8,0,4000,5000\n7,500,1500,2000\n8,500,4000,5500", columns: "time: 2, id: 1, x: 3, y: 4", options: Options{TimeUnit: "ms", LengthUnit: "mm"}, want: two,
	},
	"plainly no header": {text: "0,7,1,2\n0,8,4,5\n.5,7,1.5,2\n.5,8,4,5.5", want: two, warning: "as with tracking: {columns: {time: 1, id: 2, x: 3, y: 4}}"},
	"row numbers":       {text: "id,time,vehicle_id,x,y\n1,0,7,1,2\n2,.5,7,1.5,2\n3,0,8,4,5\n4,.5,8,4,5.5", want: two, warning: `"id" only numbers the rows, so "vehicle_id" is the id`},

	"no id":            {text: ",timestamp,x,y\n0,0,1,2\n1,.5,1.5,2\n2,1,2,2", want: one},
	"poses":            {text: "# timestamp tx ty tz\n0 1 2 0\n.5 1.5 2 0\n1 2 2 0", want: one},
	"only row numbers": {text: "id,time,x,y\n1,0,1,2\n2,.5,1.5,2\n3,1,2,2", want: one, warning: "only numbers the rows, so all rows are one track"},
	"an unknown id":    {text: "time,who,x,y\n0,p,1,2\n.5,q,1.5,2\n1,p,2,2", want: one, warning: "tracking: {columns: {id: who}}"},
	"an ignored id":    {text: "time,id,x,y\n0,p,1,2\n.5,q,1.5,2\n1,p,2,2", columns: "id: none", want: one},
	"true numbers":     {text: "id,time,x,y\n1,0,1,2\n2,1,1,2\n3,2,1,2", columns: "id: id", want: "1: 0 (1.0 2.0); 2: 1 (1.0 2.0); 3: 2 (1.0 2.0)"},
	"a snapshot":       {text: "id,time,x,y\n1,0,1,2\n2,0,1,2\n3,0,1,2", want: "1: 0 (1.0 2.0); 2: 0 (1.0 2.0); 3: 0 (1.0 2.0)"},

	"day numbers":        {text: "time,id,x,y\n45688.375,7,1,2\n45688.375011574,7,2,2", want: morning, warning: "a spreadsheet's day numbers"},
	"stated day numbers": {text: "time,id,x,y\n45688.375,7,1,2\n45688.375011574,7,2,2", options: Options{TimeUnit: "days"}, want: morning},
	"times of a day":     {text: "time,id,x,y\n0.375,7,1,2\n0.375011574,7,2,2", want: "7: 32400 (1.0 2.0) 32401 (2.0 2.0)", warning: "day numbers"},
	"seconds of a day":   {text: "time,id,x,y\n45688.375,7,1,2\n45688.385,7,1.01,2", want: "7: 45688.375 (1.0 2.0) 45688.385 (1.0 2.0)"},
	"slow day numbers":   {text: "time,id,x,y\n45688.4,7,1,2\n45688.41,7,4,2", want: "7: 45688.4 (1.0 2.0) 45688.41 (4.0 2.0)", warning: "could be a spreadsheet's day numbers"},
	"appointments":       {text: "time,id,x,y\n45688.4,p,1,2\n45689.5,q,4,2", want: "p: 45688.4 (1.0 2.0); q: 45689.5 (4.0 2.0)", warning: "could be a spreadsheet's day numbers"},
	"dates with slashes": {text: "time,id,x,y\n2025/01/31 09:00:00,7,1,2\n2025/01/31 09:00:01,7,2,2", want: morning},
	"a date and a time":  {text: "date,time,id,x,y\n2025-01-31,09:00:00,7,1,2\n2025-01-31,09:00:01,7,2,2", want: morning},
	"millimetres unsaid": {text: "time,x,y\n0,0,0\n1,900,0\n2,0,0\n3,900,0", want: "a: 0 (0.0 0.0) 1 (900.0 0.0) 2 (0.0 0.0) 3 (900.0 0.0)", warning: "about 900 m/s"},

	"ships": {text: "MMSI,BaseDateTime,LAT,LON,x,y\n9,2025-01-31T09:00Z,60,10,1,1\n9,2025-01-31T09:01Z,60.001,10.001,1,1", options: oslo, want: "9" + boat},
	"buoys": {
		text: "time,latitude,longitude\nUTC,degrees_north,degrees_east\n2025-01-31T09:00Z,60,10\n2025-01-31T09:01Z,60.001,10.001", options: oslo, want: "a" + boat,
	},
	"x in stated degrees": {text: "time,x (deg),y (deg)\n2025-01-31T09:00Z,10,60\n2025-01-31T09:01Z,10.001,60.001", options: oslo, want: "a" + boat},
	"x named as degrees":  {text: "time,x,y\n2025-01-31T09:00Z,10,60\n2025-01-31T09:01Z,10.001,60.001", columns: "longitude: x, latitude: y", options: oslo, want: "a" + boat},
	"x in unsaid degrees": {
		text: "time,x,y\n0,10,60\n60,10.001,60.001", want: "a: 0 (10.0 60.0) 60 (10.0 60.0)",
		warning: "tracking: {columns: {longitude: x, latitude: y}}, and add to the scenario the latitude and longitude of x = y = 0, such as datum: [60.00000, 10.00000]",
	},
	"latitude first, near the datum": {
		text: "0,60,10\n60,60.001,10.001", columns: "time: 1, x: 2, y: 3", options: oslo, want: "a: 0 (60.0 10.0) 60 (60.0 10.0)",
		warning: "{longitude: 3, latitude: 2}} in place of x and y",
	},
	"latitude first, far east": {text: "time,x,y\n0,35,139\n60,35.001,139.001", want: "a: 0 (35.0 139.0) 60 (35.0 139.0)", warning: "datum: [35.00000, 139.00000]"},
	"standing with noise":      {text: "time,x,y\n0,10,60\n0.1,10.001,60.001", want: "a: 0 (10.0 60.0) 0.1 (10.0 60.0)"},
}

func TestLayoutsOfDataSets(t *testing.T) {
	for name, c := range dataSets {
		t.Run(name, func(t *testing.T) {
			c.options.Columns = parseColumns(c.columns)
			got, warnings, err := readWith(c.text, c.options)
			if inputtest.WantWarning(t, warnings, c.warning); spell(got) != c.want {
				t.Errorf("got %s, %v", spell(got), err)
			}
		})
	}
}

func TestTheLineThatAnErrorShowsReadsTheTable(t *testing.T) {
	for _, text := range []string{
		"0 7 1 2\n0 8 4 5\n5 7 1.5 2\n5 8 4 5.5",
		"7 0 1 2 1.8\n7 5 1.5 2 1.8\n8 0 4 5 1.7\n8 5 4 5.5 1.7",
		"0.0e+00 7 1 0 2\n0 8 4 0 5\n5 7 1.5 0 2\n5 8 4 0 5.5",
		"Bild;Wer;Ost;Nord\n0;7;1;2\n0;8;4;5\n5;7;1,5;2\n5;8;4;5,5",
		"# x,y: in metres\nstep,id,x,y\n0,7,1,2\n0,8,4,5\n5,7,1.5,2\n5,8,4,5.5",
		"step,id,x,y\n0,7,1,2\n0,8,4,5\n5,7,1.5,2\n5,8,4,5.5",
		"frame,who,x,y\n0,7,1,2\n0,8,4,5\n5,7,1.5,2\n5,8,4,5.5",
		"frame,person_id,vehicle_id,x,y\n0,7,1,1,2\n0,8,1,4,5\n5,7,1,1.5,2\n5,8,1,4,5.5",
	} {
		_, _, err := readWith(text, Options{Rate: 10})
		shown := regexp.MustCompile(`tracking: \{columns: \{(.*)\}\}`).FindStringSubmatch(fmt.Sprint(err))
		if shown == nil {
			t.Errorf("%q: got the error %v", text, err)
			continue
		}
		if got, _, err := readWith(text, Options{Rate: 10, Columns: parseColumns(shown[1])}); spell(got) != two {
			t.Errorf("%q with %s: got %s, %v", text, shown[1], spell(got), err)
		}
	}
}

func TestWhatOptionsCannotMendIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"frame,id,x,y\n0,7,1,2", "", `a.csv:1: the column "frame" counts frames; say in the scenario how many make a second, such as tracking: {rate: 25}`},
		{"0 7 1 2\n5 7 1 2", "", "with rate: 25 or the like if the time counts frames"},
		{"time,lat,lon\n0,60,10", "", "a.csv:2: the positions are in degrees; add to the scenario the latitude and longitude of x = y = 0, such as datum: [60.00000, 10.00000]"},
		{"time,lat,lon\n0,60°N,10", "", `latitude: expected decimal degrees, found "60°N"`},
		{"time,lat (rad),lon (rad)\n0,1,1", "", "must both be in degrees"},
		{"time,x,y\n1738315800000000000,1,1", "", "tracking: {units: {time: ns}}"},
		{"1738315800000000000 7 1 2 0\n1738315801000000000 7 2 3 0", "", "which columns they are. The rows suggest"},
		{"sec,nanosec,x,y\n1,soon,1,2", "", `a.csv:2: "nanosec": expected nanoseconds`},
		{`{"type": "FeatureCollection", "features": []}`, "", "tracks are a table or GPX"},
		{clean, "id: ag_id", `tracking.columns gives id as "ag_id", but the header has 4 columns: time, id, x, y`},
		{clean, "x: 1, time: time", "makes column 1 both time and x"},
		{clean, "time: 1, x: 3, y: 9", "no row near the top has a time and a position"},
		{"0,7,1,2", "time: 1, id: who, x: 3, y: 4", `no header and 4 columns, so none is the "who"`},
		{"0,7,about 1,2\n1,7,1,2", "time: 1, id: 2, x: 3, y: 4", "a.csv:1: x: expected a number"},
		{"time,id,x,y\ns,,px,px\n0,7,1,2", "", `the unit "px" of column "x" is not known`},
		{"0,7,1,2\n1,7,1,2,3", "time: 1, id: 2, x: 3, y: 4", "a.csv:2: the row has 5 fields and the first 4"},
		{"id,time,x,y\n1,0,1,2\n2,0,4,5\n3,1,1,2", "", `the column "id" only numbers the rows`},
	} {
		_, _, err := readWith(c[0], Options{Columns: parseColumns(c[1])})
		inputtest.WantError(t, err, c[2])
	}
}

const outing = `<gpx><trk><name>9</name><trkseg>
<trkpt lat="60" lon="10"><time>2025-01-31T09:00:00Z</time></trkpt>
<trkpt lat="60.00001" lon="10"><time>2025-01-31T09:00:00Z</time></trkpt>
<trkpt lat="60.001" lon="10.001"><time>2025-01-31T09:01:00Z</time></trkpt>
</trkseg><trkseg><trkpt lat="60" lon="10"><time>2025-01-31T09:05:00Z</time></trkpt></trkseg></trk>
<trk><trkseg><trkpt lat="60" lon="10"><time>2025-01-31T09:00:30Z</time></trkpt></trkseg></trk></gpx>`

func TestGPX(t *testing.T) {
	got, _, err := readWith(outing, oslo)
	if want := "9" + boat + " | 2025-01-31T09:05:00Z (0.0 0.0); a-2: 2025-01-31T09:00:30Z (0.0 0.0)"; spell(got) != want {
		t.Errorf("got %s, %v", spell(got), err)
	}
	_, _, err = read(outing)
	inputtest.WantError(t, err, "a.csv:2: the positions are in degrees")
	_, _, err = readWith(strings.Replace(outing, "<trk><trkseg>", "<trk><name>9</name><trkseg>", 1), oslo)
	inputtest.WantError(t, err, "give each a name of its own")
}
