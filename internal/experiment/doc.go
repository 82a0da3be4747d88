// Package experiment runs the two experiments of section 5 of the MTVG-TSP paper, and keeps
// their results in a folder from which an interrupted run goes on.
//
// Its sub-packages make the instances, hold the paper's baseline and its measure of
// difficulty, and draw the figures. Only cmd/mtvg imports any of them.
package experiment
