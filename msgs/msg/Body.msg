# A disc that must not be touched.

string id
geometry_msgs/Point position
geometry_msgs/Vector3 velocity
float64 radius

# The standard deviation of the position in metres, and how much that grows for each second ahead,
# which is by how much its recent predictions erred.
float64 position_error
float64 velocity_error

# Seconds since it was last seen.
float64 age

# If not zero, it is another robot of the fleet, which can brake so hard, in m/s^2.
float64 braking
