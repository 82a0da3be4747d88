// Package targets keeps the live targets: it gathers a tracker's reports into bounded histories, tells
// which thing each is of when ids are missing, change, swap or are reused, measures how well each track
// has been predicted, and loses targets that go unseen.
package targets
