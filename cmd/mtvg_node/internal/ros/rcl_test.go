package ros

import (
	"os"
	"strconv"
	"strings"
	"testing"

	geometry "rosmsgs/geometry_msgs/msg"
)

func TestSendingDoesNotLeak(t *testing.T) {
	const messages, leakEach = 1_000_000, 32 // bytes that rclgo alone loses on each frame_id
	support, message := withoutLeak(geometry.TwistStampedTypeSupport), geometry.NewTwistStamped()
	before := residentBytes(t)
	for range messages {
		memory := support.PrepareMemory()
		support.AsCStruct(memory, message)
		support.ReleaseMemory(memory)
	}
	if grown := residentBytes(t) - before; grown > messages*leakEach/4 {
		t.Errorf("memory grew by %d bytes", grown)
	}
}

func residentBytes(t *testing.T) int {
	t.Helper()
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		t.Fatal(err)
	}
	pages, err := strconv.Atoi(strings.Fields(string(statm))[1])
	if err != nil {
		t.Fatal(err)
	}
	return pages * os.Getpagesize()
}
