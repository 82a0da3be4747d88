// Package render draws a plan as an SVG picture, and a simulated run as an HTML page that replays it.
// Both are single files that load nothing, and in both a user's text is only ever text.
package render
