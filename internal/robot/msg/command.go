package msg

// Command is a velocity in the robot's own frame: forward, to the left, and anticlockwise.
type Command struct{ X, Y, Turn float64 }
