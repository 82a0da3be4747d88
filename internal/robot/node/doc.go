// Package node is all that the planning node does, without ROS: plain values in, plain values out,
// and time passed in as seconds.
//
// Maps, transforms and sightings of targets go in through the methods of [Node]. A request plans a
// tour and starts a mission. From then on [Node.Tick] notices meetings and replans. Tours and paths
// come out through [Outputs]; markers and diagnostics are asked for.
//
// Every method may be called from any goroutine, and only Close waits for planning or for a map to be
// prepared. With [Options.Inline] all work is done before a call returns instead, which is how the
// simulator gets the same run every time.
package node
