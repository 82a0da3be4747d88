# One planned meeting.

# The target's id.
string target
builtin_interfaces/Time time
geometry_msgs/Point position

# Seconds for which the robot then stays with the target.
float64 dwell

# Seconds by which the meeting could begin later with the rest of the tour intact:
# time + slack is the latest time for it. Infinite if there is no limit.
float64 slack
