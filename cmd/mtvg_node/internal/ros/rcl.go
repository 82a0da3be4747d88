package ros

// This file reaches under rclgo, and depends on the version that go.mod pins.

/*
#include <malloc.h>
#include <stdlib.h>
#include <rcl/publisher.h>
#include <rcl/subscription.h>
*/
import "C"

import (
	"reflect"
	"strings"
	"unsafe"

	"github.com/tiiuae/rclgo/pkg/rclgo"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"
)

// leakFree is a type support for sending. rclgo fills an initialised C message by overwriting its
// pointers, which leaks every string that initialising allocated. So this one starts from zeroed memory.
type leakFree struct {
	types.MessageTypeSupport
	size C.size_t
}

func withoutLeak(support types.MessageTypeSupport) types.MessageTypeSupport {
	sample := support.PrepareMemory()
	defer support.ReleaseMemory(sample)
	return leakFree{support, C.malloc_usable_size(sample)}
}

func (l leakFree) PrepareMemory() unsafe.Pointer {
	memory := C.malloc(l.size)
	clear(unsafe.Slice((*byte)(memory), l.size))
	return memory
}

type leakFreeService struct {
	types.ServiceTypeSupport
	response types.MessageTypeSupport
}

func (l leakFreeService) Response() types.MessageTypeSupport { return l.response }

// publisherTopic returns the full name of the topic after remapping, which rclgo does not tell.
func publisherTopic(p *rclgo.Publisher) string {
	return C.GoString(C.rcl_publisher_get_topic_name((*C.rcl_publisher_t)(handle(p, "rcl_publisher_t"))))
}

// subscriptionTopic is the like of publisherTopic.
func subscriptionTopic(s *rclgo.Subscription) string {
	return C.GoString(C.rcl_subscription_get_topic_name((*C.rcl_subscription_t)(handle(s, "rcl_subscription_t"))))
}

func handle(entity any, field string) unsafe.Pointer {
	return reflect.ValueOf(entity).Elem().FieldByName(field).UnsafePointer()
}

// typeName returns a name such as nav_msgs/msg/Path, from where the bindings put the type.
func typeName[M types.Message]() string {
	t := reflect.TypeFor[M]().Elem()
	return strings.TrimPrefix(t.PkgPath(), "rosmsgs/") + "/" + t.Name()
}

// setField sets a field of a message whose type is known only to the bindings.
func setField(message types.Message, name string, value any) {
	reflect.ValueOf(message).Elem().FieldByName(name).Set(reflect.ValueOf(value))
}
