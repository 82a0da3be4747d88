package testtwin

import (
	"os"
	"strconv"
)

// Seeds returns how many seeds a property test is to try: its usual number, times the
// environment's MTVG_THOROUGH if that is set.
func Seeds(usual uint64) uint64 {
	if times, err := strconv.ParseUint(os.Getenv("MTVG_THOROUGH"), 10, 32); err == nil {
		return usual * max(times, 1)
	}
	return usual
}
