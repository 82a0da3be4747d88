package sense

import "math"

// RobotStands is the speed, in m/s, under which another robot is an obstacle to a tour and to the follower.
const RobotStands = 0.1

// RobotGap returns the least room, in metres, that a follower keeps from another robot, given the deviations of their poses.
// Tours and the right of way leave more, so that they never count on a way that the follower refuses.
func RobotGap(error1, error2 float64) float64 {
	const least, sigmas = 0.03, 2
	return least + sigmas*math.Hypot(error1, error2)
}
