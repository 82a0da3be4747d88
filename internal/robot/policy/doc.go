// Package policy decides when and how a robot replans. [Snapshot.Plan] turns what is known at one moment
// into a tour, by constant-velocity prediction and a receding horizon, and [Basis.Cause] says when the
// world has left what that tour assumed. It holds no lock and reads no clock.
package policy
