// Package figures turns the experiments' results into the paper's plots, and into a table
// of its claims beside what was measured.
//
// Total times are processor time. A run that timed out counts with the time it had used,
// so a statistic that depends on one is a lower bound, and is marked as such.
package figures
