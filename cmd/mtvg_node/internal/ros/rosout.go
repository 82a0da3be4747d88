package ros

/*
#include <rcl/logging.h>
#include <rcl/logging_rosout.h>

// From Jazzy on, rcl leaves a node's /rosout publisher to the client library, and rclgo makes none.
#ifndef MTVG_JAZZY_OR_LATER
#define MTVG_JAZZY_OR_LATER 0
#endif
*/
import "C"

import (
	"errors"

	"github.com/tiiuae/rclgo/pkg/rclgo"
)

// openRosout sends the node's log to /rosout, unless rcl already does or --disable-rosout-logs
// forbids it. The function that it returns must be called before the node is closed.
func openRosout(node *rclgo.Node) (closeRosout func() error, err error) {
	if C.MTVG_JAZZY_OR_LATER == 0 || !C.rcl_logging_rosout_enabled() {
		return func() error { return nil }, nil
	}
	rclNode := (*C.rcl_node_t)(handle(node, "rcl_node_t"))
	if C.rcl_logging_rosout_init_publisher_for_node(rclNode) != C.RCL_RET_OK {
		return nil, errors.New("cannot make the publisher of /rosout")
	}
	return func() error {
		if C.rcl_logging_rosout_fini_publisher_for_node(rclNode) != C.RCL_RET_OK {
			return errors.New("cannot close the publisher of /rosout")
		}
		return nil
	}, nil
}
