// Package followconfig holds the parameters of mtvg_follower.
package followconfig
