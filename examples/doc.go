// Package examples embeds the example scenarios and their warehouse map, so that
// `mtvg demo` needs no files. It is no part of the library's API.
package examples

import "embed"

//go:generate go run ./internal/draw

// Files holds this folder's scenarios, tracks and maps.
//
//go:embed *.yaml *.csv *.geojson *.gpx maps
var Files embed.FS

// Demo is the name in Files of the scenario that `mtvg demo` runs.
const Demo = "demo.yaml"
