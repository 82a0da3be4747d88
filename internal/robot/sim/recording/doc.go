// Package recording is what the simulator keeps of a run. It stands apart so that neither the simulator
// nor the replay page links the other.
package recording
