// Package report prints plans and simulated runs: as JSON for programs, as GeoJSON for maps, and as a table for people.
package report
