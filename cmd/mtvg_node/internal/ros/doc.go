// Package ros makes rclgo a complete client library for our three nodes. It adds what rclgo lacks:
// parameters, simulated time, diagnostics and an orderly shutdown. It knows nothing of tours.
//
// An executable calls [Main] with a function that makes its topics, services and timers. Those
// calls return no errors: Main reports what failed before it starts the node.
package ros
