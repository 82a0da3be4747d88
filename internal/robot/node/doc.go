// Package node is the planning node without ROS: it takes inputs and requests, keeps the mission, and
// publishes. What it knows is in package sense, and how it plans in package policy.
//
// A request plans a tour and starts a mission. From then on [Node.Tick] notices meetings and replans.
// Tours, paths and events come out through [Outputs]; markers and diagnostics are asked for.
//
// A robot that a coordinator names takes its share of the fleet's mission instead ([Node.TakeShares]), and keeps
// clear of the other robots ([Node.HearRobot]).
//
// Every method may be called from any goroutine, and only Close waits for planning or for a map to be
// prepared. With [Options.Inline] all work is done before a call returns instead, which is how the
// simulator gets the same run every time.
package node
