package tf

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"mtvg/internal/robot/msg"

	"github.com/paulmach/orb"
)

func place(parent, child string, time, x, yaw float64) msg.Stamped {
	return msg.Pose{Time: time, Position: orb.Point{x, 0}, Yaw: yaw}.Stamped(parent, child)
}

func near(a, b msg.Vector) bool {
	return math.Abs(a[0]-b[0])+math.Abs(a[1]-b[1])+math.Abs(a[2]-b[2]) < 1e-9
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want an error with %q", err, words)
	}
}

func TestLookupAgreesWithApplyingEachLink(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var tree Tree
	const frames = 30
	parents, links := make([]int, frames), make([]msg.Transform, frames)
	for i := 1; i < frames; i++ {
		turn := msg.Transform{Rotation: msg.Quaternion{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64(), W: rng.NormFloat64()}}
		q := turn.After(msg.Transform{}).Rotation // of length one
		parents[i], links[i] = rng.IntN(i), msg.Transform{Translation: msg.Vector{rng.Float64(), rng.Float64(), rng.Float64()}, Rotation: q}
		must(t, tree.Add(0, true, msg.Stamped{Parent: fmt.Sprint("/", parents[i]), Child: fmt.Sprint(i), Transform: links[i]}))
	}
	toRoot := func(frame int, v msg.Vector) msg.Vector {
		for ; frame != 0; frame = parents[frame] {
			v = links[frame].Apply(v)
		}
		return v
	}
	for range 200 {
		target, source, v := rng.IntN(frames), rng.IntN(frames), msg.Vector{1, 2, 3}
		transform, err := tree.Lookup(fmt.Sprint(target), fmt.Sprint(source), 5)
		must(t, err)
		if !near(toRoot(target, transform.Apply(v)), toRoot(source, v)) {
			t.Fatalf("from %d to %d", source, target)
		}
	}
}

func TestLookupInterpolatesTheShortWayAndNeverExtrapolates(t *testing.T) {
	var tree Tree
	must(t, tree.Add(3, false, place("map", "base", 3, 4, -3), place("map", "base", 1, 0, 3)))
	transform, err := tree.Lookup("map", "base", 2)
	must(t, err)
	if got := transform.Apply(msg.Vector{1}); !near(got, msg.Vector{1}) {
		t.Errorf("got %v", got)
	}
	_, err = tree.Lookup("map", "base", 3.5)
	wantError(t, err, "miss that time by 0.50 s")
	_, err = tree.Lookup("map", "camera", 2)
	wantError(t, err, `no transform joins the frames "camera" and "map"`)
}

func TestBadTransformsAreNamed(t *testing.T) {
	var tree Tree
	for words, s := range map[string]msg.Stamped{
		"two frames":  place("", "base", 1, 0, 0),
		"different":   place("/base", "base", 1, 0, 0),
		"NaN":         place("map", "base", 1, math.NaN(), 0),
		"length 1":    {Parent: "map", Child: "base", Time: 1, Transform: msg.Transform{Rotation: msg.Quaternion{W: 2}}},
		"wall-clock":  place("map", "base", 1.8e9, 0, 0),
		"s in the fu": place("map", "base", 100, 0, 0),
	} {
		wantError(t, tree.Add(1, false, s), words)
	}
	wantError(t, tree.Add(1.8e9, false, place("map", "base", 5, 0, 0)), "stamp of simulated time")
	if len(tree.links) != 0 {
		t.Errorf("kept %v", tree.links)
	}
	must(t, tree.Add(1, false, msg.Stamped{Parent: "a", Child: "b"}, msg.Stamped{Parent: "b", Child: "a"}))
	_, err := tree.Lookup("map", "a", 1)
	wantError(t, err, "no transform") // and the loop ends
}

func TestLocate(t *testing.T) {
	var tree Tree
	locate := func(now float64) (Fix, error) { return tree.Locate("map", "base", now, 1) }
	must(t, tree.SetOdometry(1, place("odom", "", 1, 1, 0)))
	_, err := locate(1)
	wantError(t, err, `"odom" and "map"`)

	must(t, tree.Add(1, false, place("map", "odom", 0.5, 10, math.Pi/2)))
	if p, err := locate(1); err != nil || !near(msg.Lift(p.Position), msg.Vector{10, 1}) || math.Abs(p.Yaw-math.Pi/2) > 1e-9 {
		t.Errorf("from odometry: %v, %v", p, err)
	}
	must(t, tree.Add(2, false, place("odom", "base", 1.9, 2, 0)))
	if p, err := locate(2); err != nil || p.Time != 1.9 || !near(msg.Lift(p.Position), msg.Vector{10, 2}) {
		t.Errorf("from the tree: %v, %v", p, err)
	}
	_, err = locate(4)
	wantError(t, err, "s old")

	must(t, tree.Add(20, false, place("odom", "base", 20, 2, 0)))
	_, err = locate(20)
	wantError(t, err, "old")
	_, err = tree.Latest("map", "base", 20)
	wantError(t, err, `from "map" to "odom" stopped`)
}

func TestRewindKeepsOnlyStaticTransforms(t *testing.T) {
	var tree Tree
	must(t, tree.Add(50, true, place("base", "camera", 0, 1, 0)))
	must(t, tree.Add(50, false, place("map", "base", 50, 1, 0)))
	tree.Rewind()
	_, err := tree.Lookup("base", "camera", 1)
	must(t, err)
	_, err = tree.Latest("map", "base", 1)
	wantError(t, err, "no transform")
}

func TestMemoryIsBounded(t *testing.T) {
	var tree Tree
	for i := range 3 * maxFrames {
		now := 1 + float64(i)/100
		must(t, tree.Add(now, false, place("map", "base", now, 0, 0), place("map", fmt.Sprint(i), now, 0, 0)))
	}
	if frames, samples := len(tree.links), len(tree.links["base"].samples); frames > maxFrames || samples > 100*keep+2 {
		t.Errorf("%d frames, %d samples", frames, samples)
	}
}

func TestThePoseIsAsOldAsTheOldestLinkBelowOdom(t *testing.T) {
	var tree Tree
	must(t, tree.Add(1, false, place("odom", "footprint", 1, 1, 0)))
	for _, now := range []float64{1, 1.4, 3} {
		must(t, tree.Add(now, false, place("map", "odom", now, 0, 0), place("footprint", "base", now, 0, 0)))
		if fix, err := tree.Locate("map", "base", now, 0.5); (err == nil) != (now < 3) || err == nil && fix.Time != 1 {
			t.Errorf("at %g: %+v, %v", now, fix, err)
		}
		if at, _ := tree.Latest("map", "base", now); at.Time != 1 {
			t.Errorf("at %g the frame is dated %g", now, at.Time)
		}
	}
}

func TestAStampFromTheFutureDoesNotKeepAPoseFresh(t *testing.T) {
	var byTF, byOdometry Tree
	for _, now := range []float64{1, 2} {
		must(t, byTF.Add(now, false, place("map", "base", 9, 0, 0)))
		must(t, byOdometry.SetOdometry(now, place("map", "base", 9, 0, 0)))
	}
	for _, tree := range []Tree{byTF, byOdometry} {
		_, err := tree.Locate("map", "base", 2, 0.5)
		wantError(t, err, "1.0 s old")
	}
}

func TestOdometryOfASensorIsMovedToTheRobot(t *testing.T) {
	var tree Tree
	must(t, tree.Add(1, true, place("base", "lidar", 0, -0.4, math.Pi)))
	must(t, tree.SetOdometry(1, place("map", "lidar", 1, 4.6, math.Pi)))
	if fix, err := tree.Locate("map", "base", 1, 1); err != nil || !near(msg.Lift(fix.Position), msg.Vector{5}) || math.Abs(fix.Yaw) > 1e-9 {
		t.Errorf("%+v, %v", fix, err)
	}
}
