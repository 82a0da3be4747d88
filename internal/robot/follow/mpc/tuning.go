package mpc

// times are the moments of a rollout, in seconds: close together while contact is near, then coarser.
var times = [...]float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 1.05, 1.2, 1.4, 1.6, 1.8, 2, 2.25, 2.5, 2.75, 3}

const horizon = 3.0

// Tuning
type Tuning struct {
	floor, errorGain, swerve, agility, growth   float64
	riskCost, ramming, foresight                float64
	passiveGap, passiveGain, passiveCost        float64
	second, missCost, lagCost, effort, wallCost float64
	hysteresis, negligible, inside              float64
}

var tuning = Tuning{
	floor: 0.05, errorGain: 0.7, swerve: 0.15, agility: 0.6, growth: 1.2,
	riskCost: 12, ramming: 2, foresight: 1.2,
	passiveGap: 0.05, passiveGain: 1.3, passiveCost: 100,
	second: 0.4, missCost: 2, lagCost: 1, effort: 0.05, wallCost: 3,
	hysteresis: 0.03, negligible: 0.02, inside: 0.06,
}
