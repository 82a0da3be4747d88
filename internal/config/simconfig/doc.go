// Package simconfig holds the parameters of mtvg_sim.
package simconfig
