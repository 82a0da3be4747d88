# One target. Only id and position are needed.

# The same in every message about this target. Empty: it is told from others by its position.
string id
geometry_msgs/Point position

# Velocity over the ground, along the axes of the header's frame, in m/s.
# Without it the planner estimates the velocity from the positions.
bool has_velocity
geometry_msgs/Vector3 velocity

# Where the target will be, if that is known. It moves in straight lines between these.
Waypoint[] future

# When it may be met. Empty: at any time.
Interval[] available

# Seconds to stay with it.
float64 dwell

# Its worth when not all targets can be met. Zero means 1.
float64 priority
