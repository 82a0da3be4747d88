// Package ledger keeps what a fleet has met. Every robot and the coordinator hold a [Ledger], and pass on all
// that they know, so it outlives any one of them. It is a grow-only set: the order and the repetition of
// messages do not matter.
//
// Each node has tracks of its own, whose names may differ from another's. [Refer] and [Resolve] translate.
package ledger
