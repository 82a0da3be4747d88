// Package scenario reads and writes scenario files: a world, a robot and its targets.
// docs/scenarios.md describes the format.
package scenario
