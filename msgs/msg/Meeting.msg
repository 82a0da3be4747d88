# The robot has met a target.

# When, and the frame of the position.
std_msgs/Header header

# The target's id and position.
string target
geometry_msgs/Point position
