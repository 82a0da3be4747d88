// Package render draws a plan as an SVG or PNG picture, and a simulated run as an HTML page that replays it.
// Each is a single file that loads nothing, and in each a user's text is only ever text.
package render
