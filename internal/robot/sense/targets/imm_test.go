package targets

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"mtvg/internal/engine/geom"
	"mtvg/internal/vec"
	"mtvg/planner/track"
)

// seen returns samples of a motion at 10 Hz, with 3 cm of noise.
func seen(rng *rand.Rand, seconds float64, at func(float64) orb.Point) (samples []track.Sample) {
	for i := 0.0; i <= 10*seconds; i++ {
		samples = append(samples, track.Sample{Time: i / 10, Position: vec.Step(at(i/10), orb.Point{rng.NormFloat64(), rng.NormFloat64()}, 0.03)})
	}
	return samples
}

func TestWithoutAccelerationTheKalmanFilterIsALineFit(t *testing.T) {
	samples := seen(rand.New(rand.NewPCG(1, 2)), 3, func(time float64) orb.Point { return orb.Point{time, -2 * time} })
	k := kalman{position: geom.From(samples[0].Position), pp: 1, vv: 1e7}
	var spread, covariance float64
	for i, s := range samples {
		spread, covariance = spread+(s.Time-1.5)*(s.Time-1.5), covariance+(s.Time-1.5)*s.Position[1]
		if i > 0 {
			k.predict(model{}, 0.1, 0.5)
			k.correct(geom.From(s.Position), 1)
		}
	}
	if math.Abs(k.velocity.Y-covariance/spread) > 1e-5 || math.Abs(k.vv*spread-1) > 1e-5 {
		t.Errorf("got %+v, want a velocity of %g with a variance of %g", k, covariance/spread, 1/spread)
	}
}

func TestABodysTurnShowsSoonerThanInALineFit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var filtered, fitted float64
	for range 100 {
		samples := seen(rng, 3.4, func(time float64) orb.Point { return orb.Point{min(time, 3), max(time-3, 0)} })
		var s Set
		for _, sample := range samples {
			_ = s.Add("", 15, Report{ID: "a", Sample: sample, Terms: Terms{Radius: 0.3}})
		}
		filtered += vec.Dist(s.All()[0].Motion.Velocity, orb.Point{0, 1}) / 100
		fitted += vec.Dist(track.Estimate(samples).Velocity, orb.Point{0, 1}) / 100
	}
	if filtered > 0.9*fitted {
		t.Errorf("0.4 s after the turn it errs by %.2f m/s, and the fit by %.2f", filtered, fitted)
	}
}

// The slow twin carries the covariance on in many small steps.
func TestAPredictionAgreesWithSmallSteps(t *testing.T) {
	const span, steps = 0.3, 10000
	m := model{density: 0.4, sway: 0.5}
	k := kalman{velocity: geom.Vec{X: 1}, sway: geom.Vec{X: 2}, pp: 0.01, pv: 0.02, ps: 0.01, vv: 0.3, vs: -0.05, ss: 0.1}
	slow, dt := k, span/steps
	for range steps {
		s := slow
		slow.position.X, slow.sway.X = s.position.X+dt*(s.velocity.X+s.sway.X), s.sway.X*(1-dt/swayTime)
		slow.pp, slow.pv, slow.ps = s.pp+2*dt*(s.pv+s.ps), s.pv+dt*(s.vv+s.vs), s.ps+dt*(s.vs+s.ss-s.ps/swayTime)
		slow.vv, slow.vs, slow.ss = s.vv+dt*m.density, s.vs*(1-dt/swayTime), s.ss+2*dt*(m.sway*m.sway-s.ss)/swayTime
	}
	k.predict(m, span, math.Exp(-span/swayTime))
	for _, off := range []float64{k.position.X - slow.position.X, k.sway.X - slow.sway.X, k.pp - slow.pp, k.pv - slow.pv, k.ps - slow.ps, k.vv - slow.vv, k.vs - slow.vs, k.ss - slow.ss} {
		if math.Abs(off) > 1e-4 {
			t.Fatalf("got %+v, want %+v", k, slow)
		}
	}
}

func TestAWobbleIsNotCarriedOnAsATurn(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var sideways float64
	for range 50 {
		phase := 7 * rng.Float64()
		samples := seen(rng, 4, func(time float64) orb.Point { return orb.Point{1.4 * time, 0.08 * math.Sin(2*math.Pi*time+phase)} })
		motion, _ := bodyMotion(samples, track.Estimate(samples))
		sideways += math.Abs(motion.Velocity[1]) / 50
	}
	if sideways > 0.12 { // the wobble itself has 0.32 m/s
		t.Errorf("it is expected to go %.2f m/s sideways", sideways)
	}
}

func TestANewBodyIsInDoubtAndOneThatStandsIsAtRest(t *testing.T) {
	var s Set
	for i, sample := range seen(rand.New(rand.NewPCG(1, 2)), 6, func(float64) orb.Point { return orb.Point{} }) {
		_ = s.Add("", 15, Report{ID: "a", Sample: sample, Terms: Terms{Radius: 0.3}})
		if body := s.All()[0]; i == 0 && body.VelocityError < 1 || i == 60 && (body.VelocityError > 0.15 || body.Motion.Velocity != orb.Point{}) {
			t.Errorf("after %d samples: %+v", i+1, body)
		}
	}
}
