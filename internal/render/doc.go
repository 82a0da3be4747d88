// Package render draws worlds and plans as SVG.
package render
