# A planned tour, or the reason why there is none. Its status speaks of the targets as they are predicted.

# Nothing is planned: not asked, cancelled, finished, or an input is missing.
uint8 NONE=0
# Meets every target, and it is proved that no tour ends sooner.
uint8 OPTIMAL=1
# Meets every target, and no tour ends before lower_bound.
uint8 FEASIBLE=2
# Meets as much priority as it could; see skipped.
uint8 PARTIAL=3
# It is proved that no tour meets every target.
uint8 INFEASIBLE=4
# No tour and no proof within the time limit.
uint8 UNKNOWN=5

# When the tour starts, and the frame of every position.
std_msgs/Header header
uint8 status

# A sentence: what was planned, or what went wrong and what to do.
string message

# In the order of time.
Visit[] visits

# Also those that have gone unmet. When the mission ends, every target that it did not meet.
SkippedTarget[] skipped

# The corners of the way. The robot moves between them in straight lines at constant
# speed, and a wait is two waypoints at one place. Empty if there is no tour.
Waypoint[] trajectory

# Zero if there is no tour.
builtin_interfaces/Time finish_time

# No tour that meets as much ends sooner. Zero if there is no tour.
builtin_interfaces/Time lower_bound

# Seconds of wall time that the search took, and that the map took when it last changed.
float64 planning_time
float64 map_preparation_time
