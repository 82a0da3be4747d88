// Package input is the one place that reads users' files. It bounds their size, decodes
// their text, and holds what every reader shares: times, spelling hints and safe quoting.
package input
