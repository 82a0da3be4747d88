# A place and the time to be there.

# On the node's clock, not from now.
builtin_interfaces/Time time
geometry_msgs/Point position
