package main

import (
	"context"
	"fmt"
	"io"

	"mtvg/internal/robot/sim"
)

func runDemo(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o := simOptions{html: "mtvg-demo.html"}
	flags := newFlags("demo", stdout)
	robots := flags.Int("robots", 1, fmt.Sprintf("the `NUMBER` of robots that share the carts, up to %d", sim.MaxDemoRobots))
	if err := o.parse(flags, args); err != nil {
		return err
	}
	scenario, err := sim.FleetDemo(*robots)
	if err != nil {
		return fmt.Errorf("--robots: %w", err)
	}
	result, err := sim.Run(ctx, scenario, o.settings)
	if err != nil {
		return err
	}
	result.Title = "Carts in a warehouse"
	return o.present(ctx, result, stdout, stderr)
}
