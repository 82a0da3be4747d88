# A place and the time to be there.

builtin_interfaces/Time time
geometry_msgs/Point position
