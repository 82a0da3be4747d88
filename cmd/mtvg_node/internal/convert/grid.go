package convert

import (
	maps "rosmsgs/map_msgs/msg"
	nav "rosmsgs/nav_msgs/msg"

	"mtvg/internal/robot/sense/occupancy"
)

// Map converts a grid. The result shares the message's data.
func Map(m *nav.OccupancyGrid) occupancy.Map {
	return occupancy.Map{
		Frame: m.Header.FrameId, Width: int(m.Info.Width), Height: int(m.Info.Height),
		Resolution: m.Info.Resolution, Origin: transform(m.Info.Origin), Data: m.Data,
	}
}

// MapMsg is the inverse of Map.
func MapMsg(m occupancy.Map) *nav.OccupancyGrid {
	return &nav.OccupancyGrid{
		Header: HeaderMsg(m.Frame, 0),
		Info:   nav.MapMetaData{Width: uint32(m.Width), Height: uint32(m.Height), Resolution: m.Resolution, Origin: transformMsg(m.Origin)},
		Data:   m.Data,
	}
}

// Patch converts an update. The result shares the message's data.
func Patch(m *maps.OccupancyGridUpdate) occupancy.Patch {
	return occupancy.Patch{X: int(m.X), Y: int(m.Y), Width: int(m.Width), Height: int(m.Height), Data: m.Data}
}
