# What a tracker sees at one instant. Several trackers may share the topic: a target that
# is missing from one message is kept for the parameter target_timeout.

# When the positions were measured (zero: on arrival), and their frame (empty: the map's).
std_msgs/Header header
TrackedTarget[] targets
