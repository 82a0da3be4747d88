// Package sense is what a robot knows: its [Map], its own motion ([Localiser]) and the things around
// it ([Tracker]). The node and the follower each keep their own. Nothing here is safe for concurrent use.
package sense
