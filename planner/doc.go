// Package planner finds the quickest tour on which a robot meets moving targets among obstacles.
//
// State a Problem, with a Space from package space and windows of your own or from package track,
// and call Solve. For several robots, state a Fleet and call SolveFleet. A robot is a point that turns at once and never exceeds its speed.
//
// # A valid tour
//
// Solve returns only valid tours, and Verify accepts no others. Places hold to half a micrometre,
// and times to half a microsecond.
//
//  1. Ends. The trajectory begins at the start at the start time, and ends at the finish, if there is one.
//  2. Speed. It is straight between its waypoints, and never faster than MaxSpeed.
//  3. Obstacles. It keeps the radius from every obstacle, Inscribed cells included. At radius 0 it
//     may touch one, but never passes between two that touch.
//  4. Escapes. Its first move out of the start, and its last into the finish, may break rule 3 as an
//     escape segment: a straight line, no longer than Escape, between that endpoint and one of its
//     exits. The exits are the first few places where free space is locally nearest, or nearest in a part
//     that has no other exit, as far as the line to them keeps nine tenths of its ends' clearance
//     from what is solid. If there is none, the nearest whose line keeps half is the exit. So no
//     escape starts in or crosses anything solid. The robot may also stay at an endpoint that has an exit.
//  5. Visits. Each target is visited once, or skipped by a Partial plan. A visit begins inside the
//     window that it names, with the robot where the target is. No visit is made on an escape segment.
//  6. Dwells. The robot stays with the target for its dwell, inside that window. With a Continuous
//     target it may go on into each next window that starts as the last ends. Where that starts a little
//     way off, the robot makes straight for the target at full speed, and must catch up inside that window.
//  7. One at a time. A visit begins no sooner than the dwell of the one before it ends.
//  8. Reach. For a target with a reach, rules 5 and 6 ask only that the robot be within that distance
//     of it, in each window as given. The line between them passes through nothing solid, apart from an
//     obstacle that the target is in. If the target is in an Inscribed cell, what lies within its radius
//     counts as its own mark on the map.
//  9. Bodies. From the start to the finish, the robot keeps its radius from every body that is inside
//     one of its windows, whether that is a moving obstacle or a target, met or not.
//  10. Deadline. The tour ends by the deadline, if there is one.
//  11. Shares. In a Fleet, each robot's tour keeps the rules above. Each target is visited by one robot that
//     may meet it, or skipped by a Partial plan. The plan ends when the last robot does.
//  12. Other robots. Two robots keep the sum of their radii apart, also while one waits at its start or stands
//     at its finish, unless MayOverlap is set. One that may finish anywhere may move aside after its last visit.
//
// # What is proved
//
// No valid tour ends before a plan's LowerBound, beats an Optimal one, or exists if the plan is
// Infeasible, unless it goes through the margin: the thin band by which the free space of package
// space keeps more than the radius. At radius 0 there is none. Where a verdict may hang on the
// margin, its reason says so.
//
// For points, Solve is complete: given time, it finds a tour if there is one and otherwise proves that there
// is none. The exception is a target faster than the robot, which it cuts off where it can,
// claiming Optimal or Infeasible only where a proof still holds. With reach or bodies its claims are
// just as true, but it proves less: small problems with reach, as long as no wall or body is in the
// way of their best tours. Otherwise it may end with a Feasible plan, or an Unknown one.
// The same holds for SolveFleet, where the other robots count as bodies.
package planner
