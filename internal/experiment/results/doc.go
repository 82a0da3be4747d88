// Package results holds the experiments' measurements, and reads and writes them as CSV.
package results
