package convert

import (
	rcl "rosmsgs/rcl_interfaces/msg"

	"mtvg/internal/config/param"
)

// Value converts a parameter's value. It gives nil for one that is not set and for an empty list,
// whose type ros2 param has to guess.
func Value(m rcl.ParameterValue) any {
	switch m.Type {
	case rcl.ParameterType_PARAMETER_BOOL:
		return m.BoolValue
	case rcl.ParameterType_PARAMETER_INTEGER:
		return m.IntegerValue
	case rcl.ParameterType_PARAMETER_DOUBLE:
		return m.DoubleValue
	case rcl.ParameterType_PARAMETER_STRING:
		return m.StringValue
	case rcl.ParameterType_PARAMETER_BYTE_ARRAY:
		return list(m.ByteArrayValue)
	case rcl.ParameterType_PARAMETER_BOOL_ARRAY:
		return list(m.BoolArrayValue)
	case rcl.ParameterType_PARAMETER_INTEGER_ARRAY:
		return list(m.IntegerArrayValue)
	case rcl.ParameterType_PARAMETER_DOUBLE_ARRAY:
		return list(m.DoubleArrayValue)
	case rcl.ParameterType_PARAMETER_STRING_ARRAY:
		return list(m.StringArrayValue)
	}
	return nil
}

func list[T any](values []T) any {
	if len(values) == 0 {
		return nil
	}
	return values
}

// ValueMsg converts what param.Param.Value returns.
func ValueMsg(value any) rcl.ParameterValue {
	switch v := value.(type) {
	case bool:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_BOOL, BoolValue: v}
	case int64:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_INTEGER, IntegerValue: v}
	case float64:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_DOUBLE, DoubleValue: v}
	case string:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_STRING, StringValue: v}
	case []float64:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_DOUBLE_ARRAY, DoubleArrayValue: v}
	case []string:
		return rcl.ParameterValue{Type: rcl.ParameterType_PARAMETER_STRING_ARRAY, StringArrayValue: v}
	}
	return rcl.ParameterValue{}
}

// DescriptorMsg describes a parameter.
func DescriptorMsg(p param.Param) rcl.ParameterDescriptor {
	m := rcl.ParameterDescriptor{Name: p.Name, Type: ValueMsg(p.Value()).Type, Description: p.Description, ReadOnly: p.ReadOnly}
	switch {
	case m.Type == rcl.ParameterType_PARAMETER_INTEGER:
		m.IntegerRange = []rcl.IntegerRange{{FromValue: int64(p.Min), ToValue: int64(p.Max)}}
	case m.Type == rcl.ParameterType_PARAMETER_DOUBLE:
		m.FloatingPointRange = []rcl.FloatingPointRange{{FromValue: p.Min, ToValue: p.Max}}
	case len(p.Choices) > 0:
		m.AdditionalConstraints = p.Range()
	}
	return m
}
