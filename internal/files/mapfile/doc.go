// Package mapfile reads and writes Nav2 maps: a YAML file and the image that it names.
//
// It follows nav2_map_server from Jazzy 1.3.7 on: thresholds are inclusive, a colour's grey
// is its luma, and any transparency is unknown.
package mapfile
