// Package peers is what a robot knows of the others, and how it keeps out of their way. It needs no coordinator.
//
// [Set] holds what each has last said, and where a silent one has come to rest. [Way] is the right of way: of two
// robots that cannot pass, the one with the lower precedence backs out to a refuge. It inherits the other's
// precedence meanwhile, so that those behind it make way too, as in priority inheritance with backtracking
// (Okumura and others, 2019). [Homing] ranks the robots that are about to park. [Headway] says when a robot is stuck,
// and [Trial] lets it find that it no longer is.
package peers
