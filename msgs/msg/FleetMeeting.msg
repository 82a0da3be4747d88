# A meeting of any robot of a fleet. The first three fields tell it from others.

string robot
float64 time
uint32 number

FleetTarget target
