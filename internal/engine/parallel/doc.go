// Package parallel runs functions side by side.
package parallel
