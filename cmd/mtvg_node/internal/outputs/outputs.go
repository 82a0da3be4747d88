// Package outputs offers what several nodes do: missions and markers.
package outputs

import (
	"time"

	"github.com/tiiuae/rclgo/pkg/rclgo/types"
	action "rosmsgs/mtvg_msgs/action"
	visualization "rosmsgs/visualization_msgs/msg"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/cmd/mtvg_node/internal/ros"
	"mtvg/internal/robot/msg"
)

const (
	markerPeriod = 200 * time.Millisecond
	// markerRefresh is how often unchanged markers are sent again, for an RViz that was reset,
	// and before their lifetime ends.
	markerRefresh = 3 * time.Second
)

// Missions serves the action. It returns the function to call once the missions have been ended for a shutdown.
func Missions(n *ros.Node, run func(now float64, r msg.Request, w msg.Watcher) (cancel func(now float64))) (flush func()) {
	return ros.ServeAction(n, "~/mission", action.RunMissionTypeSupport, func(goal types.Message, g *ros.Goal) func() {
		cancel := run(n.Now(), convert.Goal(goal.(*action.RunMission_Goal)), msg.Watcher{
			Progress: func(p msg.Progress) { g.Feedback(convert.FeedbackMsg(p)) },
			End:      func(e msg.MissionEnd) { g.End(e.State == msg.MissionFinished, convert.ResultMsg(e)) },
		})
		return func() { cancel(n.Now()) }
	})
}

// Markers sends what has changed while someone watches, and everything to a newcomer. It returns the function
// that sends some more, such as the deletions at a shutdown.
func Markers(n *ros.Node, changed func(now float64, all bool) []msg.Marker) (send func([]msg.Marker)) {
	out := ros.Advertise[*visualization.MarkerArray](n, "~/markers", ros.Reliable(10))
	var watchers int
	var refreshed time.Time
	var refreshedAt float64 // on the node's clock, by which RViz ages them
	n.EveryWall(markerPeriod, func(now float64) {
		before := watchers
		if watchers = out.Subscribers(); watchers == 0 {
			return
		}
		all := watchers > before || time.Since(refreshed) > markerRefresh || now-refreshedAt > markerRefresh.Seconds()
		if all {
			refreshed, refreshedAt = time.Now(), now
		}
		if markers := changed(now, all); len(markers) > 0 {
			out.Publish(convert.MarkersMsg(markers))
		}
	})
	return func(markers []msg.Marker) { out.Publish(convert.MarkersMsg(markers)) }
}
