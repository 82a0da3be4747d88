// Package gazebo holds the demo as a Gazebo world, and the bridge's configuration for it. Both are
// generated from the demo's scenario, and a test fails when they differ from it. It is no part of
// the library's API. See docs/gazebo.md.
package gazebo

//go:generate go run ./internal/generate
