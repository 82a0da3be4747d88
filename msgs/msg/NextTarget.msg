# The live estimate of the target that the path meets next, for a follower to close in on.

# When position and velocity hold, and their frame.
std_msgs/Header header

# The target's id. Empty: there is no next target.
string target
geometry_msgs/Point position
geometry_msgs/Vector3 velocity

# When the path meets it.
builtin_interfaces/Time meet_time

# It counts as met once the robot has been within capture_radius metres for dwell seconds. That radius
# is the reach and the parameter capture_radius together, less a margin for the error of the estimate.
float64 capture_radius
float64 dwell
