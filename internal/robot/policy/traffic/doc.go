// Package traffic learns from targets that have come and gone: how far the next one will get before
// it leaves the tracker's view, and where a robot best waits for it.
package traffic
