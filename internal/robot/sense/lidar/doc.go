// Package lidar turns laser scans into points, and remembers the standing obstacles among them that the
// map lacks, by marking and ray clearing as a costmap's obstacle layer does.
package lidar
