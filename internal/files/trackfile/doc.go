// Package trackfile reads recorded tracks: tables of samples, in the forms that loggers, spreadsheets
// and public data sets save them, and GPX.
//
// What a table leaves open is not guessed in silence. The error shows the line that settles it, to be
// added to the scenario.
package trackfile
