// Package trackfile reads tables of samples with the columns time, id, x and y, in the
// forms that loggers and spreadsheets save them.
package trackfile
