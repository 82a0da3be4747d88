# What mtvg_fleet tells its robots, 10 times a second.

std_msgs/Header header

# The sender's full name.
string coordinator

# The robots' namespaces, without the leading slash. The earlier has right of way.
string[] robots

FleetMission mission
FleetAssignment[] assignments

# Those with targets that have gone are listed only once a second.
FleetMeeting[] met

# The last word of each robot that has fallen silent.
FleetStatus[] silent
