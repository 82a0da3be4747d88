package ros

import (
	"fmt"
	"os"
	"slices"

	rcl "rosmsgs/rcl_interfaces/msg"
	srv "rosmsgs/rcl_interfaces/srv"

	"mtvg/cmd/mtvg_node/internal/convert"
	"mtvg/internal/config/param"
	"mtvg/internal/config/rosconfig"
	"mtvg/internal/robot/msg"
)

// parameters serves a node's settings as ROS parameters.
type parameters[S any, P Settings[S]] struct {
	node     *Node
	settings S
	update   func(S) error
	events   Publisher[*rcl.ParameterEvent]
}

// newParameters applies the command line to the defaults, and makes the standard services.
func newParameters[S any, P Settings[S]](n *Node, defaults S) (*parameters[S, P], error) {
	p := &parameters[S, P]{node: n, settings: defaults}
	overrides, err := readOverrides(os.Args[1:])
	if err != nil {
		return nil, err
	}
	warnings, err := rosconfig.Apply(p.table(), n.Name(), overrides)
	for _, warning := range warnings {
		n.Log(msg.Warn, warning)
	}
	if err != nil {
		return nil, err
	}
	if p.chooseClock() {
		n.listenToClock()
	}
	p.events = Advertise[*rcl.ParameterEvent](n, "/parameter_events", Reliable(1000))
	Serve(n, "~/list_parameters", srv.ListParametersTypeSupport, p.list)
	Serve(n, "~/describe_parameters", srv.DescribeParametersTypeSupport, p.describe)
	Serve(n, "~/get_parameter_types", srv.GetParameterTypesTypeSupport, p.getTypes)
	Serve(n, "~/get_parameters", srv.GetParametersTypeSupport, p.get)
	Serve(n, "~/set_parameters", srv.SetParametersTypeSupport, p.setEach)
	Serve(n, "~/set_parameters_atomically", srv.SetParametersAtomicallyTypeSupport, p.setAll)
	return p, nil
}

func (p *parameters[S, P]) table() param.Table { return P(&p.settings).Table() }

// chooseClock obeys use_sim_time, and reports whether the node has that parameter.
func (p *parameters[S, P]) chooseClock() bool {
	flag, ok := p.table().Find(rosconfig.UseSimTime)
	p.node.clock.simulate(ok && flag.Value() == true)
	return ok
}

// list takes no notice of depth, since no name has a dot.
func (p *parameters[S, P]) list(request *srv.ListParameters_Request, reply func(*srv.ListParameters_Response)) {
	var response srv.ListParameters_Response
	for _, entry := range p.table() {
		if len(request.Prefixes) == 0 || slices.Contains(request.Prefixes, entry.Name) {
			response.Result.Names = append(response.Result.Names, entry.Name)
		}
	}
	reply(&response)
}

func (p *parameters[S, P]) describe(request *srv.DescribeParameters_Request, reply func(*srv.DescribeParameters_Response)) {
	var response srv.DescribeParameters_Response
	for _, name := range request.Names {
		descriptor := rcl.ParameterDescriptor{Name: name}
		if entry, ok := p.table().Find(name); ok {
			descriptor = convert.DescriptorMsg(entry)
		}
		response.Descriptors = append(response.Descriptors, descriptor)
	}
	reply(&response)
}

func (p *parameters[S, P]) getTypes(request *srv.GetParameterTypes_Request, reply func(*srv.GetParameterTypes_Response)) {
	var response srv.GetParameterTypes_Response
	for _, name := range request.Names {
		response.Types = append(response.Types, p.value(name).Type)
	}
	reply(&response)
}

func (p *parameters[S, P]) get(request *srv.GetParameters_Request, reply func(*srv.GetParameters_Response)) {
	var response srv.GetParameters_Response
	for _, name := range request.Names {
		response.Values = append(response.Values, p.value(name))
	}
	reply(&response)
}

// value is "not set" for an unknown name.
func (p *parameters[S, P]) value(name string) rcl.ParameterValue {
	if entry, ok := p.table().Find(name); ok {
		return convert.ValueMsg(entry.Value())
	}
	return rcl.ParameterValue{}
}

func (p *parameters[S, P]) setEach(request *srv.SetParameters_Request, reply func(*srv.SetParameters_Response)) {
	var response srv.SetParameters_Response
	for _, change := range request.Parameters {
		response.Results = append(response.Results, result(p.set(change)))
	}
	reply(&response)
}

func (p *parameters[S, P]) setAll(request *srv.SetParametersAtomically_Request, reply func(*srv.SetParametersAtomically_Response)) {
	reply(&srv.SetParametersAtomically_Response{Result: result(p.set(request.Parameters...))})
}

// set makes all of the changes or none. It lets a read-only parameter be set to the value that it
// has, so that ros2 param load takes a whole file.
func (p *parameters[S, P]) set(changes ...rcl.Parameter) error {
	next := p.settings
	for _, change := range changes {
		entry, ok := P(&next).Table().Find(change.Name)
		if !ok {
			return fmt.Errorf("there is no parameter %s", change.Name)
		}
		before := fmt.Sprintf("%#v", entry.Value())
		if err := rosconfig.Set(entry, convert.Value(change.Value)); err != nil {
			return err
		}
		if entry.ReadOnly && fmt.Sprintf("%#v", entry.Value()) != before {
			return fmt.Errorf("parameter %s can be set only at the start", entry.Name)
		}
	}
	if err := p.update(next); err != nil {
		return err
	}
	p.settings = next
	p.chooseClock()
	event := rcl.ParameterEvent{Stamp: convert.TimeMsg(p.node.Now()), Node: p.node.Name()}
	for _, change := range changes {
		event.ChangedParameters = append(event.ChangedParameters, rcl.Parameter{Name: change.Name, Value: p.value(change.Name)})
	}
	p.events.Publish(&event)
	return nil
}

func result(err error) rcl.SetParametersResult {
	if err != nil {
		return rcl.SetParametersResult{Reason: err.Error()}
	}
	return rcl.SetParametersResult{Successful: true}
}
