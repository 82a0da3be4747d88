# What the mtvg_node of a robot in a fleet tells the coordinator and the other robots, 20 times a second.

uint8 PARKED=0   # it has no mission, and does not move for anyone
uint8 AWAY=1     # it is on a mission of its own
uint8 WORKING=2
uint8 DONE=3     # it has met what it can of its share, and is at its finish
uint8 STUCK=4    # it should be moving, and is not

# The time of its pose, and the frame of every position.
std_msgs/Header header
string robot

# Tells two processes with one id apart.
uint64 instance
uint8 state

geometry_msgs/Point position
geometry_msgs/Vector3 velocity

# A standard deviation.
float64 position_error

# Its planner's parameters.
float64 radius
float64 max_speed
float64 max_accel

# Seconds for which it has not moved.
float64 standing

# Its way to its next meeting, or else to its finish or to where it makes way.
geometry_msgs/Point[] route

# Of two robots that cannot pass, that with the lower precedence makes way, and says for whom.
int32 precedence
string yields_to

FleetMission mission

# Where it must end, if anywhere, and by when. Zero: at any time.
bool has_finish
geometry_msgs/Point finish
builtin_interfaces/Time deadline

# What it has yet to meet, in the order of its tour, and those of them that its tour leaves out.
FleetTarget[] share
FleetTarget[] declined

# Seconds left of a dwell that has begun, with the first of its share.
float64 dwell

# All that it knows to be met. Those with targets that have gone are listed only once a second.
FleetMeeting[] met
