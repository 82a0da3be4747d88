// Package cputime measures and limits processor time, which other work on the machine
// disturbs far less than it does the wall clock. Outside Linux the wall clock stands in.
package cputime
