// Package report prints plans and simulated runs: as JSON for programs, and as a table for people.
package report
