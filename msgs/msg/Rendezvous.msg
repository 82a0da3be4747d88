# A planned visit, with the live estimate of its target.

# The target's id.
string target
geometry_msgs/Point position
geometry_msgs/Vector3 velocity

# When the path meets it, from when it may be met, and when it is expected to be gone. Zero: it stays.
builtin_interfaces/Time time
builtin_interfaces/Time earliest
builtin_interfaces/Time latest

# The distance between centres to aim for, and that within which it counts as met.
float64 reach
float64 meeting_radius

# Its dwell in seconds, and for how much of that the robot has been with it.
float64 dwell
float64 served
