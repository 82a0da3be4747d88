package mpc

import (
	"github.com/paulmach/orb"

	"mtvg/internal/robot/msg"
)

// Robot is what a robot can do.
type Robot struct {
	Differential                                        bool
	MaxSpeed, MaxReverse, MaxAccel, MaxTurnRate, Radius float64
}

// Path is the rest of the path. Its distances count from the robot's progress along it.
type Path interface {
	// At returns the point at a distance.
	At(distance float64) orb.Point
	// Due returns the distance at which the robot should be, some seconds from now.
	Due(seconds float64) float64
}

// Scene is all that one choice reads. Its positions are those of the present, and its times count from now.
type Scene struct {
	Robot
	Position, Velocity orb.Point
	Yaw                float64
	// Period is how long the choice will be obeyed.
	Period float64
	// PoseError is the standard deviation of Position.
	PoseError float64

	Bodies    []msg.Body
	Entrances []Entrance
	// Goals are the meetings to make, in order. Without any the robot follows Path, and without that it stays.
	Goals []msg.Rendezvous
	// Passing are other targets, which are worth meeting on the way to the goals.
	Passing []msg.Rendezvous
	Path    Path
	// Room returns how far the robot's centre may move from a point before it is too near to an obstacle.
	// It may understate a distance above a few decimetres.
	Room func(orb.Point) float64
}

// Choice is how to move now.
type Choice struct {
	// OnPath means: follow the path, at this share of the usual speed. If it is zero, head for Velocity.
	OnPath   float64
	Velocity orb.Point
	// Reverse lets a differential robot back up, if Velocity points behind it.
	Reverse bool
}
