// Package mapfile reads and writes Nav2 maps: a YAML file and the image that it names.
//
// It follows nav2_map_server from Jazzy 1.3.7 on: thresholds are inclusive, a colour's grey
// is its luma, and any transparency is unknown. A pixel's occupancy is 1 − grey/255, or grey/255 with negate.
//
//   - In the mode trinary, the default, a cell is blocked from occupied_thresh up, free from free_thresh down,
//     and unknown between.
//   - In scale, its occupancy runs from 0 to 100 between the two, and the caller's threshold decides.
//   - In raw, the grey is its occupancy, or unknown above 100, and negate has no effect.
package mapfile
