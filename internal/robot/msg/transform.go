package msg

import (
	"errors"
	"math"

	"github.com/paulmach/orb"
)

// Vector is x, y and z.
type Vector [3]float64

// Point drops z.
func (v Vector) Point() orb.Point { return orb.Point{v[0], v[1]} }

// Finite reports whether no coordinate is NaN or infinite.
func (v Vector) Finite() bool { return math.Abs(v[0])+math.Abs(v[1])+math.Abs(v[2]) < math.Inf(1) }

// Lift returns the point at height zero.
func Lift(p orb.Point) Vector { return Vector{p[0], p[1]} }

// Quaternion is a rotation. The zero Quaternion, which is what a sender that sets no orientation
// sends, turns nothing.
type Quaternion struct{ X, Y, Z, W float64 }

// FromYaw returns the turn about z.
func FromYaw(yaw float64) Quaternion {
	sin, cos := math.Sincos(yaw / 2)
	return Quaternion{Z: sin, W: cos}
}

// Yaw returns the heading of the turned x axis.
func (q Quaternion) Yaw() float64 {
	x := q.Rotate(Vector{1})
	return math.Atan2(x[1], x[0])
}

// Unit returns q with length one. It refuses a length that rounding cannot explain.
func (q Quaternion) Unit() (Quaternion, error) {
	const slack = 0.02 // in the squared length; lets 0.7 stand for the root of a half
	if q != (Quaternion{}) && !(math.Abs(q.dot(q)-1) <= slack+1e-9) {
		return q, errors.New("its quaternion is not of length 1")
	}
	return q.normalised(), nil
}

func (q Quaternion) normalised() Quaternion {
	n := math.Sqrt(q.dot(q))
	if n == 0 {
		return Quaternion{W: 1}
	}
	return Quaternion{q.X / n, q.Y / n, q.Z / n, q.W / n}
}

func (q Quaternion) dot(r Quaternion) float64 { return q.X*r.X + q.Y*r.Y + q.Z*r.Z + q.W*r.W }

// Rotate turns v.
func (q Quaternion) Rotate(v Vector) Vector {
	x, y, z := 2*(q.Y*v[2]-q.Z*v[1]), 2*(q.Z*v[0]-q.X*v[2]), 2*(q.X*v[1]-q.Y*v[0])
	return Vector{v[0] + q.W*x + q.Y*z - q.Z*y, v[1] + q.W*y + q.Z*x - q.X*z, v[2] + q.W*z + q.X*y - q.Y*x}
}

// Transform takes coordinates in a child frame to its parent's. The zero Transform changes nothing.
type Transform struct {
	Translation Vector
	Rotation    Quaternion
}

// Apply returns the point v in the parent frame.
func (t Transform) Apply(v Vector) Vector {
	v = t.Rotation.Rotate(v)
	return Vector{v[0] + t.Translation[0], v[1] + t.Translation[1], v[2] + t.Translation[2]}
}

// After returns the transform that applies u, then t.
func (t Transform) After(u Transform) Transform {
	q, r := t.Rotation.normalised(), u.Rotation.normalised()
	return Transform{t.Apply(u.Translation), Quaternion{
		X: q.W*r.X + q.X*r.W + q.Y*r.Z - q.Z*r.Y,
		Y: q.W*r.Y - q.X*r.Z + q.Y*r.W + q.Z*r.X,
		Z: q.W*r.Z + q.X*r.Y - q.Y*r.X + q.Z*r.W,
		W: q.W*r.W - q.X*r.X - q.Y*r.Y - q.Z*r.Z,
	}}
}

// Inverse returns the transform that undoes t.
func (t Transform) Inverse() Transform {
	q := Quaternion{-t.Rotation.X, -t.Rotation.Y, -t.Rotation.Z, t.Rotation.W}
	v := q.Rotate(t.Translation)
	return Transform{Vector{-v[0], -v[1], -v[2]}, q}
}

// Blend returns the transform a fraction f of the way to u, turning the short way at a steady rate.
func (t Transform) Blend(u Transform, f float64) Transform {
	q, r := t.Rotation, u.Rotation
	a, b, cos := 1-f, f, q.dot(r)
	if angle := math.Acos(min(math.Abs(cos), 1)); angle > 1e-6 {
		a, b = math.Sin(a*angle), math.Sin(b*angle)
	}
	b = math.Copysign(b, cos)
	t.Rotation = Quaternion{a*q.X + b*r.X, a*q.Y + b*r.Y, a*q.Z + b*r.Z, a*q.W + b*r.W}.normalised()
	for i := range t.Translation {
		t.Translation[i] += f * (u.Translation[i] - t.Translation[i])
	}
	return t
}

// Stamped is the place of a child frame in its parent at one time.
type Stamped struct {
	Parent, Child string
	Time          float64
	Transform
}

// Pose is a place and a heading in the plane at one time.
type Pose struct {
	Time     float64
	Position orb.Point
	Yaw      float64
}

// Stamped returns the pose as the place of child in parent.
func (p Pose) Stamped(parent, child string) Stamped {
	return Stamped{parent, child, p.Time, Transform{Lift(p.Position), FromYaw(p.Yaw)}}
}
