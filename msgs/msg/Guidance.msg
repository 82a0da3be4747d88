# What the planner tells the follower 20 times a second, beside the path. It is also the planner's heartbeat.

# When every position and velocity holds, and their frame.
std_msgs/Header header

# The stamp and the number of poses of the path that this goes with. The follower stops on such a path
# when guidance ceases. Any other path needs none.
builtin_interfaces/Time path_stamp
uint32 path_poses

# If not empty, the robot must not move, and this says why.
string hold

# The robot may move out of a body's way even when it has no path.
bool give_way

# The planner knows of walls.
bool uses_map

Body[] bodies

# The next three visits of the tour, in order.
Rendezvous[] next

# The other targets near the robot that are yet to be met.
Rendezvous[] passing
