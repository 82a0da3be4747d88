package main

import (
	"context"
	"io"

	"mtvg/internal/robot/sim"
)

func runDemo(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o := simOptions{html: "mtvg-demo.html"}
	if err := o.parse(newFlags("demo", stdout), args); err != nil {
		return err
	}
	result, err := sim.Run(ctx, sim.Demo(), o.settings)
	if err != nil {
		return err
	}
	result.Title = "Carts in a warehouse"
	return o.present(ctx, result, stdout, stderr)
}
