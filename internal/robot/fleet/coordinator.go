package fleet

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"sync"

	"mtvg/internal/robot/fleet/peers"
	"mtvg/internal/robot/msg"
	"mtvg/internal/robot/policy/traffic"
	"mtvg/internal/robot/sense"
	"mtvg/internal/robot/sense/occupancy"
	"mtvg/internal/robot/sense/tf"
	"mtvg/planner/space"
)

// Options are what a Coordinator is made with, besides its parameters. Its functions are called one at a time, from
// any goroutine. They must return soon, and must not call the Coordinator.
type Options struct {
	// Name tells this coordinator's shares from another fleet's.
	Name string
	// Shares is called on each Tick.
	Shares func(msg.Shares)
	// Log, if set, gets sentences for a person.
	Log func(msg.Level, string)
	// Inline does all work on the caller's goroutine, and ignores the time limit if Params.Work is set.
	Inline bool
}

// Coordinator shares targets among robots.
type Coordinator struct {
	options Options
	ctx     context.Context // ends with Close
	stop    context.CancelFunc
	workers sync.WaitGroup

	mu                  sync.Mutex // guards all below
	params              Params
	now, ticked, begun  float64 // the last is the time of the first tick
	frame               string
	atlas               atlas
	frames              sense.Localiser // only its tree is used
	tracker             sense.Tracker
	traffic             traffic.Memory
	heard               peers.Set
	robots              []peers.Peer // those of Params.Robots that have been heard, as of the last tick
	mission             *mission     // the latest, even if it is over
	searching, withheld bool         // the second is true once a client has cancelled, which ends autostart
	faults              map[string]fault
}

// New returns a Coordinator, or an error that says what is wrong with a parameter.
func New(p Params, o Options) (*Coordinator, error) {
	c := &Coordinator{options: o, faults: map[string]fault{}}
	c.tracker.Robot, c.tracker.Complain = &c.frames, c.note
	c.ctx, c.stop = context.WithCancel(context.Background())
	if err := c.SetParams(p); err != nil {
		c.stop()
		return nil, err
	}
	return c, nil
}

// SetParams replaces the parameters, unless one is wrong, and keeps their slices.
func (c *Coordinator) SetParams(p Params) error {
	if err := p.check(); err != nil {
		return err
	}
	c.update(0, func() {
		c.params, c.tracker.Limits = p, p.Limits
		c.atlas.configure(p.UseMap, sense.Shape{OccupiedThreshold: p.OccupiedThreshold, UnknownIsFree: p.UnknownIsFree})
		c.chooseFrame()
	})
	return nil
}

// Close withdraws a mission that a client follows, and returns once no work is under way. The robots carry on with any other.
func (c *Coordinator) Close() {
	c.update(0, func() {
		if m := c.mission; m != nil && m.watcher != nil {
			c.end(msg.MissionCancelled, "The coordinator is shutting down.")
		}
		c.stop()
	})
	c.workers.Wait()
}

// update is the only way to the state. It makes a change under the lock, and then starts the slow work that has
// become due. A caller that has not read the clock gives the time 0.
func (c *Coordinator) update(now float64, change func()) {
	c.mu.Lock()
	if now > c.now && now < math.Inf(1) {
		c.now = now
	}
	change()
	var inline []func()
	for _, next := range []func() func(){c.nextPreparation, c.nextSearch} {
		if c.ctx.Err() != nil {
			break
		}
		if task := next(); task != nil && c.options.Inline {
			inline = append(inline, task)
		} else if task != nil {
			c.workers.Go(task)
		}
	}
	c.mu.Unlock()
	for _, task := range inline {
		task()
	}
}

// guarded turns a panic of slow work into an error, so that the robots keep their coordinator.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in mtvg, which you should report: %v\n%s", cause, debug.Stack())
		}
	}()
	return work()
}

// Tick lets time pass, and sends the shares. Call it about 10 times a second, from one goroutine.
func (c *Coordinator) Tick(now float64) {
	c.update(now, func() {
		if tf.JumpedBack(c.ticked, now) {
			c.now = now
			c.frames.Rewind()
			c.forget("The clock has jumped back.")
		}
		if c.ticked = now; c.now == 0 || c.ctx.Err() != nil {
			return
		}
		c.begun = cmp.Or(c.begun, c.now)
		c.refresh()
		if c.params.LearnTraffic {
			c.traffic.Watch(c.tracker.All())
		}
		c.autostart()
		if c.running() {
			c.watchMission()
		}
		c.publish()
	})
}

// refresh brings the targets and the robots up to the present.
func (c *Coordinator) refresh() {
	c.tracker.Update(c.now)
	for _, id := range c.tracker.Reused() {
		if c.mission != nil {
			c.mission.ledger.Reuse(id)
		}
	}
	c.muster()
}

// forget ends the mission, and drops all that is known but the map.
func (c *Coordinator) forget(why string) {
	c.end(msg.MissionCancelled, why)
	c.tracker.Forget()
	c.mission, c.traffic, c.heard, c.robots, c.begun, c.withheld = nil, traffic.Memory{}, peers.Set{}, nil, 0, false
	clear(c.faults)
}

func (c *Coordinator) chooseFrame() {
	frame := tf.Name(c.params.GlobalFrame)
	if c.params.UseMap {
		frame = cmp.Or(c.atlas.Frame(), frame)
	}
	if frame != c.frame {
		c.forget("The map's frame has changed.")
		c.frame, c.tracker.Frame = frame, frame
	}
}

// SetMap takes a whole map, and keeps its Data.
func (c *Coordinator) SetMap(now float64, m occupancy.Map) {
	c.update(now, func() { c.mapTaken(c.atlas.Set(m)) })
}

// PatchMap changes a part of the map.
func (c *Coordinator) PatchMap(now float64, p occupancy.Patch) {
	c.update(now, func() { c.mapTaken(c.atlas.Patch(p)) })
}

// SetWorld takes obstacles that need not be a grid, in place of a map.
func (c *Coordinator) SetWorld(now float64, w space.World) {
	c.update(now, func() {
		c.atlas.SetWorld(w)
		c.mapTaken(true, nil)
	})
}

func (c *Coordinator) mapTaken(changed bool, err error) {
	if c.note("map", err); changed {
		c.atlas.version++
		c.chooseFrame()
	}
}

// AddTransforms takes the content of a message on /tf or /tf_static.
func (c *Coordinator) AddTransforms(now float64, static bool, transforms ...msg.Stamped) {
	c.update(now, func() { c.note("tf", c.frames.Add(c.now, static, transforms...)) })
}

// Observe takes observations of targets, and keeps their slices. The source names their topic in messages.
func (c *Coordinator) Observe(now float64, source string, seen ...msg.Observation) {
	c.update(now, func() {
		if c.now != 0 {
			c.tracker.Observe(c.now, source, seen...)
		}
	})
}

// TrackFrames makes each of these tf frames a target, in place of any named before.
func (c *Coordinator) TrackFrames(frames []string) {
	c.update(0, func() { c.tracker.TrackFrames(frames) })
}
