// Package dash models the few seconds in which a robot's acceleration matters: how soon it can come
// within reach of a target, and whom to meet first among targets that will soon be gone.
//
// The planner's robot turns at once and meets a target exactly. Over metres that is far from true, so
// the node and the follower use this model there. It goes in straight lines and proves nothing.
package dash
