// Package instance makes random problems as section 5.2 of the MTVG-TSP paper describes.
//
// A robot at 99% of the top speed drives through random places, and each target is
// laid through one of them at the time the robot passes. That tour is the witness that
// the problem is feasible, and it survives the shortening and splitting of windows.
//
// Each problem keeps the paper's assumptions: the tour is closed, there is no dwell, and
// windows are finite, in free space and slower than the robot.
package instance
