// Package fleetconfig holds the parameters of mtvg_fleet.
package fleetconfig
