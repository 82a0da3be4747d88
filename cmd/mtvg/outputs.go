package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"mtvg/internal/files/scenario"
	"mtvg/internal/present/render"
	"mtvg/internal/present/report"
)

// format is a kind of file that holds a plan. Its name is both its flag and its extension.
type format struct {
	name, usage string
	write       func(w io.Writer, s *scenario.Scenario, a report.Answer) error
}

var formats = []format{
	{"svg", "draw the map, the targets and the tour in this `FILE`", func(w io.Writer, _ *scenario.Scenario, a report.Answer) error {
		return render.PlanSVG(w, a)
	}},
	{"png", "draw the same in this `FILE`, as PNG", func(w io.Writer, _ *scenario.Scenario, a report.Answer) error {
		return render.PlanPNG(w, a)
	}},
	{"geojson", "write the tour and its visits to this `FILE`, in degrees if the scenario has a datum", func(w io.Writer, s *scenario.Scenario, a report.Answer) error {
		return report.WriteGeoJSON(w, a, s.Datum)
	}},
}

// output is a file that a flag asks for.
type output struct {
	format
	flag, path string
}

// parseOutputs lists the files to write. One whose extension names another format gets that format.
func parseOutputs(flags *pflag.FlagSet) (outputs []output, err error) {
	for _, f := range formats {
		if !flags.Changed(f.name) {
			continue
		}
		out := output{f, f.name, flags.Lookup(f.name).Value.String()}
		if out.path == "" || out.path[0] == '-' {
			return nil, fmt.Errorf("--%s needs the name of a file", f.name)
		}
		if i := slices.IndexFunc(outputs, func(o output) bool { return filepath.Clean(o.path) == filepath.Clean(out.path) }); i >= 0 {
			return nil, fmt.Errorf("--%s and --%s both name %s", outputs[i].flag, f.name, out.path)
		}
		if i := slices.IndexFunc(formats, func(f format) bool { return strings.EqualFold(filepath.Ext(out.path), "."+f.name) }); i >= 0 {
			out.format = formats[i]
		}
		outputs = append(outputs, out)
	}
	return outputs, nil
}

// warnings says in what a file will not be what its name promises.
func (o output) warnings(s *scenario.Scenario) (warnings []string) {
	otherPictures := []string{".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".pdf", ".eps"}
	if slices.Contains(otherPictures, strings.ToLower(filepath.Ext(o.path))) {
		warnings = append(warnings, fmt.Sprintf("%s holds %s despite its name, since pictures are SVG or PNG", o.path, strings.ToUpper(o.name)))
	}
	if o.name == "geojson" && s.Datum == nil {
		warnings = append(warnings, "the scenario has no datum, so "+o.path+" is in metres, which most programs take for degrees")
	}
	return warnings
}

// refuseToOverwrite returns an error if a flag names the scenario or a file that belongs to it.
func refuseToOverwrite(flag, path string, s *scenario.Scenario) error {
	target, _ := os.Stat(path) // if there is none, it is the same as no file
	for _, read := range s.Files {
		if source, err := os.Stat(read); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("--%s would overwrite %s, which is part of the scenario", flag, read)
		}
	}
	return nil
}
