// Command generate writes the Gazebo world and the bridge's configuration from the demo's scenario.
package main

import (
	"embed"
	"io"
	"log"
	"math"
	"strconv"
	"text/template"

	"mtvg/examples"
	"mtvg/internal/files/atomicfile"
	"mtvg/internal/files/scenario"
)

//go:embed *.tmpl
var templateFiles embed.FS

// templates has one template for each of the outputs, named as it is with .tmpl added.
var templates = template.Must(template.New("").Funcs(template.FuncMap{"n": number}).ParseFS(templateFiles, "*.tmpl"))

var outputs = []string{"warehouse.sdf", "bridge.yaml"}

func main() {
	w, err := demo()
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range outputs {
		if err := atomicfile.Write(name, func(out io.Writer) error { return render(out, name, w) }); err != nil {
			log.Fatal(err)
		}
	}
}

func demo() (world, error) {
	s, err := scenario.LoadFS(examples.Files, examples.Demo)
	if err != nil {
		return world{}, err
	}
	return newWorld(s)
}

func render(out io.Writer, name string, w world) error {
	return templates.ExecuteTemplate(out, name+".tmpl", w)
}

// number rounds to four decimals, so that the files do not depend on a processor's last bits.
func number(x float64) string {
	return strconv.FormatFloat(math.Round(x*1e4)/1e4, 'f', -1, 64)
}
