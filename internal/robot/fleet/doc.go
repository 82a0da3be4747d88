// Package fleet is the coordinator of several robots, without ROS. It only assigns: each robot plans and drives its
// own share, and keeps clear of the others by what they tell each other (package peers).
//
// The coordinator holds nothing that the robots do not. It repeats the whole of its [msg.Shares] on every tick, and
// each robot its [msg.RobotStatus], so a lost message or a restart needs no recovery of its own.
//
// Every method may be called from any goroutine, and only Close waits for slow work. With [Options.Inline] all
// work is done before a call returns instead.
package fleet
