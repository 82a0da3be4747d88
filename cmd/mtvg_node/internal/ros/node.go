package ros

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"

	"github.com/tiiuae/rclgo/pkg/rclgo"

	"mtvg/internal/config/param"
)

// Node is a ROS node. Its topics, services and timers must all be made before it runs.
//
// Their callbacks run one at a time, so each must return soon. They need no locks, and none can
// hand on an older reading of the clock than the one before it, which would look like a jump back.
type Node struct {
	rcl        *rclgo.Node
	clock      clock
	log        *logQueue
	complaints throttle

	turn sync.Mutex // held by the callback that is running
	// Messages that take long to copy have a wait set of their own, so that this holds up nothing else.
	quick, bulky *rclgo.WaitSet

	endpoints []endpoint
	tasks     []func(context.Context)
	atExit    func()
	err       error // of the setup
}

// Settings is a pointer to a struct whose fields are a node's parameters.
type Settings[S any] interface {
	*S
	Table() param.Table
}

// Setup makes a node's topics, services and timers from its first settings. It returns the
// function that takes, or refuses, later ones.
type Setup[S any] func(n *Node, settings S) (update func(S) error, err error)

// Main runs a node until SIGINT or SIGTERM. If the node fails, it ends the process with status 1.
func Main[S any, P Settings[S]](name string, defaults S, setup Setup[S]) {
	// The handler stays until the process ends: Ctrl-C under ros2 launch can bring a second SIGINT.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	if err := run[S, P](ctx, name, defaults, setup); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", name, err)
		os.Exit(1)
	}
}

func run[S any, P Settings[S]](ctx context.Context, name string, settings S, setup Setup[S]) (err error) {
	args, rest, err := rclgo.ParseArgs(os.Args[1:])
	if err != nil {
		return brief(err)
	}
	if len(rest) > 0 {
		return fmt.Errorf("unknown argument %s\nusage: %s [--ros-args [--params-file FILE] [-p NAME:=VALUE] [-r FROM:=TO]]", rest[0], name)
	}
	if err := rclgo.Init(args); err != nil {
		return brief(err)
	}
	defer func() { err = errors.Join(err, brief(rclgo.Uninit())) }()
	n, err := newNode(name)
	if err != nil {
		return brief(err)
	}
	closeRosout, err := openRosout(n.rcl)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, closeRosout()) }()
	n.log = newLogQueue(n.writeLog)
	defer n.log.close()
	parameters, err := newParameters[S, P](n, settings)
	if err != nil {
		return err
	}
	if parameters.update, err = setup(n, parameters.settings); err != nil {
		return err
	}
	defer n.atExit()
	if n.err != nil {
		return n.err
	}
	return n.spin(ctx)
}

func newNode(name string) (*Node, error) {
	n := &Node{atExit: func() {}}
	var errs [3]error
	n.rcl, errs[0] = rclgo.NewNode(name, "")
	n.quick, errs[1] = rclgo.NewWaitSet()
	n.bulky, errs[2] = rclgo.NewWaitSet()
	return n, errors.Join(errs[:]...)
}

// spin returns once every callback and task has, since none may touch ROS after it is closed.
func (n *Node) spin(parent context.Context) error {
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	var running sync.WaitGroup
	for _, set := range []*rclgo.WaitSet{n.quick, n.bulky} {
		running.Go(func() { stop(set.Run(ctx)) })
	}
	for _, task := range n.tasks {
		running.Go(func() { task(ctx) })
	}
	running.Wait()
	if parent.Err() != nil {
		return nil
	}
	return brief(context.Cause(ctx))
}

// Name returns the node's name with its namespace.
func (n *Node) Name() string { return n.rcl.FullyQualifiedName() }

// Namespace returns the node's namespace.
func (n *Node) Namespace() string { return n.rcl.Namespace() }

// Go runs a task while the node runs. It must return when its context ends.
func (n *Node) Go(task func(context.Context)) { n.tasks = append(n.tasks, task) }

// Do runs f as a callback, for a task that shares state with callbacks.
func (n *Node) Do(f func()) {
	n.turn.Lock()
	defer n.turn.Unlock()
	f()
}

// AtExit sets what to do after the last callback, while the node can still publish and reply.
func (n *Node) AtExit(f func()) { n.atExit = f }

// made reports whether a topic or service could be made, and keeps the error if not.
func (n *Node) made(name string, err error) bool {
	if err != nil {
		n.err = errors.Join(n.err, fmt.Errorf("cannot make %s: %w", name, brief(err)))
	}
	return err == nil
}

// brief drops the Go stack trace that rclgo appends to its errors.
func brief(err error) error {
	if err == nil {
		return nil
	}
	text, _, _ := strings.Cut(err.Error(), "\ngoroutine ")
	return errors.New(text)
}
