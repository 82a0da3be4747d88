package msg

// Level is the severity of a log line or a diagnostic. The numbers are those of diagnostic_msgs.
type Level uint8

// The levels.
const (
	Info Level = iota
	Warn
	Error
)

// Diagnostic is one diagnostic_msgs/DiagnosticStatus.
type Diagnostic struct {
	Name    string // "map", "robot", "targets", "clock", "planning" or "fleet"
	Level   Level
	Message string
	Values  [][2]string // keys and values
}

// Shape is the kind of a Marker. The numbers are those of visualization_msgs/Marker.
type Shape int32

// The shapes.
const (
	LineList   Shape = 5
	SphereList Shape = 7
	Text       Shape = 9
)

// Marker is one visualization_msgs/Marker. Namespace and ID name it.
type Marker struct {
	Frame     string
	Namespace string
	ID        int32
	Delete    bool
	Shape     Shape
	Position  Vector // of the marker's pose, which is not turned; Points are relative to it
	Points    []Vector
	Size      float64    // the scale on all three axes: a line's width, a sphere's diameter, a text's height
	Colour    [4]float32 // red, green, blue, alpha
	Text      string
}
