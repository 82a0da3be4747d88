// Package inputtest gives the tests of the file readers their files and their checks.
package inputtest
