package rosconfig

import (
	"cmp"
	"strings"

	"mtvg/internal/config/param"
)

// UseSimTime is the name that ROS gives the parameter which makes a node take its time from /clock.
const UseSimTime = "use_sim_time"

// SimTime describes UseSimTime.
func SimTime(field *bool) param.Param {
	return param.Flag(UseSimTime, field, "Takes the time from /clock, as a simulator or a bag needs.")
}

// Stamped describes the choice of the type of cmd_vel.
func Stamped(field *bool) param.Param {
	return AtStart(param.Flag("stamped_cmd_vel", field, "Makes cmd_vel a TwistStamped instead of a Twist."))
}

// AtStart marks a parameter that can be set only at the start.
func AtStart(p param.Param) param.Param {
	p.ReadOnly = true
	return p
}

// RobotID returns the id in a fleet of the robot whose planner is in a namespace.
func RobotID(namespace string) string { return cmp.Or(strings.Trim(namespace, "/ "), "/") }
