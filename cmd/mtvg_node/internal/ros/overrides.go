package ros

/*
#cgo LDFLAGS: -lrcl -lrcl_yaml_param_parser
#include <stdlib.h>
#include <rcl/arguments.h>
#include <rcl_yaml_param_parser/parser.h>
*/
import "C"

import (
	"fmt"
	"slices"
	"unsafe"

	"mtvg/internal/config/rosconfig"
)

// readOverrides returns the parameter values of a command line, in its order. Each option is
// parsed alone, because rcl merges them by node pattern and so forgets which came last.
func readOverrides(args []string) ([]rosconfig.Override, error) {
	var all []rosconfig.Override
	for i := 1; i < len(args); i++ {
		flag, value, file := args[i-1], args[i], ""
		switch flag {
		case "--params-file":
			file = value
		case "-p", "--param":
		default:
			continue
		}
		overrides, ok := parseOption(file, "--ros-args", flag, value)
		if !ok {
			return nil, fmt.Errorf("cannot read %s %s", flag, value)
		}
		all = append(all, overrides...)
	}
	return all, nil
}

func parseOption(file string, args ...string) (overrides []rosconfig.Override, ok bool) {
	argv := make([]*C.char, len(args))
	for i, arg := range args {
		argv[i] = C.CString(arg)
		defer C.free(unsafe.Pointer(argv[i]))
	}
	parsed := C.rcl_get_zero_initialized_arguments()
	if C.rcl_parse_arguments(C.int(len(argv)), &argv[0], C.rcutils_get_default_allocator(), &parsed) != C.RCL_RET_OK {
		return nil, false
	}
	defer C.rcl_arguments_fini(&parsed)
	var table *C.rcl_params_t
	if C.rcl_arguments_get_param_overrides(&parsed, &table) != C.RCL_RET_OK {
		return nil, false
	}
	if table == nil { // a file with nothing in it
		return nil, true
	}
	defer C.rcl_yaml_node_struct_fini(table)
	patterns := unsafe.Slice(table.node_names, table.num_nodes)
	for i, entry := range unsafe.Slice(table.params, table.num_nodes) {
		names := unsafe.Slice(entry.parameter_names, entry.num_params)
		for j, variant := range unsafe.Slice(entry.parameter_values, entry.num_params) {
			overrides = append(overrides, rosconfig.Override{
				File: file, Nodes: C.GoString(patterns[i]), Name: C.GoString(names[j]), Value: variantValue(variant),
			})
		}
	}
	return overrides, true
}

// variantValue returns nil for an empty list. No parameter takes a list of flags, so
// that is copied only to be shown in the refusal.
func variantValue(v C.rcl_variant_t) any {
	switch {
	case v.bool_value != nil:
		return bool(*v.bool_value)
	case v.integer_value != nil:
		return int64(*v.integer_value)
	case v.double_value != nil:
		return float64(*v.double_value)
	case v.string_value != nil:
		return C.GoString(v.string_value)
	case v.string_array_value != nil:
		var list []string
		for _, text := range unsafe.Slice(v.string_array_value.data, v.string_array_value.size) {
			list = append(list, C.GoString(text))
		}
		return list
	case v.bool_array_value != nil:
		return slices.Clone(unsafe.Slice(v.bool_array_value.values, v.bool_array_value.size))
	case v.integer_array_value != nil:
		return slices.Clone(unsafe.Slice((*int64)(v.integer_array_value.values), v.integer_array_value.size))
	case v.double_array_value != nil:
		return slices.Clone(unsafe.Slice((*float64)(v.double_array_value.values), v.double_array_value.size))
	}
	return nil
}
