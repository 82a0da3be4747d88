// Package targets keeps the live targets: it gathers a tracker's reports into bounded histories,
// copes with ids that are missing or that jump, and drops targets that go unseen.
package targets
