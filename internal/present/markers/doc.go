// Package markers draws the targets and the tour for RViz.
package markers
