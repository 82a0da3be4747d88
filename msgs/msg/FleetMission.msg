# What a fleet has been asked to do.

# The time in seconds that names it: a later mission has a later one. Zero: there is none.
float64 began

# It has been withdrawn.
bool over

# It is withdrawn when it is finished, and does not stand for later targets.
bool once

# As in RunMission.
string[] targets
uint8 finish_mode
