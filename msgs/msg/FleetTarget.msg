# Names a target to another node. Two nodes may know one thing by different ids.

string id

# Whether the sender sees it, and if so where, at the stamp of the message.
bool seen
geometry_msgs/Point position
