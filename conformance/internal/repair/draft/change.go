package draft

import (
	"cmp"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// Own returns this draft's version of a step.
func (d *Draft) Own(s *Step) *Step { return d.steps[s.Ref] }

// Change returns this draft's version of a step, for the caller to set fields that no other method does.
func (d *Draft) Change(s *Step) *Step {
	s = d.Own(s)
	d.touch(s.Ref)
	d.touchPool(s)
	return s
}

// ChangeFlow is [Draft.Change] for a flow. A message flow belongs to no pool.
func (d *Draft) ChangeFlow(f *Flow) *Flow {
	f = d.flows[f.Ref]
	d.touch(f.Ref)
	if !f.IsMessage {
		d.touchPool(cmp.Or(f.From, f.To))
	}
	return f
}

func (d *Draft) touch(ref Ref) {
	if !slices.Contains(d.Touched, ref) {
		d.Touched = append(d.Touched, ref)
	}
}

func (d *Draft) touchPool(s *Step) {
	if s != nil && !slices.Contains(d.Pools, s.Role) {
		d.Pools = append(d.Pools, s.Role)
	}
}

// freshID has the form that the most common modeller gives its ids, such as Event_1k3x9ab.
func (d *Draft) freshID(file, sort string) string {
	for attempt := 0; ; attempt++ {
		hash := fnv.New32a()
		hash.Write([]byte(strconv.Itoa(attempt) + d.purpose))
		ref := Ref{file, sort + "_" + strconv.FormatUint(uint64(hash.Sum32()), 36)}
		if d.steps[ref] == nil && d.flows[ref] == nil && !d.IsNew(ref) {
			d.added = append(d.added, ref)
			return ref.ID
		}
	}
}

func sortOf(kind bpmn.Kind) string {
	switch {
	case kind.IsEvent():
		return "Event"
	case kind.IsGateway():
		return "Gateway"
	}
	return "Activity"
}

// insertByID keeps a list in the order in which [bpmn.Read] gives it, so that a draft means what its file will.
func insertByID[T any](list []T, item T, id func(T) string) []T {
	at, _ := slices.BinarySearchFunc(list, item, func(x, y T) int { return cmp.Compare(id(x), id(y)) })
	return slices.Insert(list, at, item)
}

// Add adds an unconnected step beside another. An event gets the triggers.
func (d *Draft) Add(beside *Step, kind bpmn.Kind, name string, triggers ...bpmn.TriggerKind) *Step {
	beside = d.Own(beside)
	return d.add(&Step{Role: beside.Role, Parent: beside.Parent, source: beside.source, graph: beside.graph},
		kind, name, triggers)
}

// AddInside adds an unconnected step to a sub-process.
func (d *Draft) AddInside(parent *Step, kind bpmn.Kind, name string, triggers ...bpmn.TriggerKind) *Step {
	parent = d.Own(parent)
	return d.add(&Step{Role: parent.Role, Parent: parent, source: parent.source, graph: &parent.Graph},
		kind, name, triggers)
}

func (d *Draft) add(s *Step, kind bpmn.Kind, name string, triggers []bpmn.TriggerKind) *Step {
	s.Node = &bpmn.Node{Element: bpmn.Element{ID: d.freshID(s.source.File, sortOf(kind)), Name: name}, Kind: kind}
	for _, trigger := range triggers {
		if kind.IsEvent() {
			s.Triggers = append(s.Triggers, bpmn.Trigger{Kind: trigger})
		}
	}
	s.graph.Nodes = insertByID(s.graph.Nodes, s.Node, func(n *bpmn.Node) string { return n.ID })
	d.listStep(s)
	return d.Change(s)
}

// Attach puts a boundary event on an activity.
func (d *Draft) Attach(event, host *Step) {
	event, host = d.Change(event), d.Own(host)
	event.Host = host.Node.ID
	event.AttachedTo = host
	host.Boundaries = append(host.Boundaries, event)
}

// Remove takes out a step with the sequence flows that it still has.
func (d *Draft) Remove(s *Step) {
	s = d.Change(s)
	for _, f := range slices.Concat(s.In, s.Out) {
		d.RemoveFlow(f)
	}
	s.graph.Nodes = without(s.graph.Nodes, s.Node)
	d.Steps = without(d.Steps, s)
	delete(d.steps, s.Ref)
}

// Retype makes a gateway one of another kind. Only the kinds that decide on data keep their conditions.
func (d *Draft) Retype(gateway *Step, kind bpmn.Kind) {
	gateway = d.Change(gateway)
	gateway.Kind = kind
	if kind == bpmn.Parallel || kind == bpmn.EventBased {
		for _, f := range gateway.Out {
			d.MakeUnconditional(f)
		}
	}
}

// MakeUnconditional lets a sequence flow be neither a conditional nor a default one.
func (d *Draft) MakeUnconditional(f *Flow) {
	f = d.flows[f.Ref]
	if f.Conditional {
		d.ChangeFlow(f)
		f.Conditional = false
		f.Condition = ""
	}
	if f.From != nil && f.From.Default == f.Flow.ID {
		d.Change(f.From).Default = ""
	}
}

// Link adds a sequence flow.
func (d *Draft) Link(from, to *Step) *Flow {
	from = d.Own(from)
	return d.addFlow(&Flow{source: from.source, list: &from.graph.Flows}, from.Node.ID, to.Node.ID)
}

func (d *Draft) addFlow(f *Flow, source, target string) *Flow {
	f.Flow = &bpmn.Flow{Element: bpmn.Element{ID: d.freshID(f.source.File, "Flow")}, Source: source, Target: target}
	f.fileUnder(f.list)
	d.listFlow(f)
	d.attach(f)
	return d.ChangeFlow(f)
}

func (f *Flow) fileUnder(list *[]*bpmn.Flow) {
	*f.list = without(*f.list, f.Flow)
	f.list = list
	*list = insertByID(*list, f.Flow, func(flow *bpmn.Flow) string { return flow.ID })
}

// RemoveFlow takes a flow out.
func (d *Draft) RemoveFlow(f *Flow) {
	d.MakeUnconditional(f)
	f = d.ChangeFlow(f)
	d.detach(f)
	*f.list = without(*f.list, f.Flow)
	d.Flows = without(d.Flows, f)
	delete(d.flows, f.Ref)
}

// SetEnds connects a flow to the steps or pools with these ids.
func (d *Draft) SetEnds(f *Flow, source, target string) {
	f = d.flows[f.Ref]
	if f.From != nil && f.Source != source && f.From.Default == f.Flow.ID {
		d.Change(f.From).Default = ""
	}
	d.detach(f)
	f.Source = source
	f.Target = target
	d.attach(f)
	d.ChangeFlow(f)
	if !f.IsMessage && f.From != nil && f.To != nil && f.From.IsBeside(f.To) && f.list != &f.From.graph.Flows {
		f.fileUnder(&f.From.graph.Flows)
	}
}

// EndAt leads a flow to another step.
func (d *Draft) EndAt(f *Flow, to *Step) { d.SetEnds(f, d.flows[f.Ref].Source, to.Node.ID) }

// StartAt lets a flow leave another step.
func (d *Draft) StartAt(f *Flow, from *Step) { d.SetEnds(f, from.Node.ID, d.flows[f.Ref].Target) }

// Turn makes a sequence flow a message flow, or the other way round. A sequence flow must come to leave a step, and
// a message flow needs a collaboration in its file.
func (d *Draft) Turn(f *Flow) {
	d.MakeUnconditional(f)
	f = d.ChangeFlow(f)
	d.detach(f)
	f.IsMessage = !f.IsMessage
	if f.IsMessage {
		f.fileUnder(&f.source.Collaboration.MessageFlows)
	} else {
		f.Message = ""
		f.fileUnder(&f.From.graph.Flows)
	}
	d.attach(f)
	d.ChangeFlow(f)
}

// InsertOn puts a step without incoming flows on a sequence flow, which keeps its source, label and condition.
func (d *Draft) InsertOn(f *Flow, s *Step) {
	target := d.flows[f.Ref].To
	d.EndAt(f, s)
	d.leadOn(s, target)
}

// InsertBefore leads all flows into a step through another, which has none yet.
func (d *Draft) InsertBefore(next, s *Step) {
	for _, f := range d.Own(next).In {
		d.EndAt(f, s)
	}
	d.leadOn(s, next)
}

// leadOn uses the flow that a lifted step has kept.
func (d *Draft) leadOn(s, next *Step) {
	if out := d.Own(s).Out; len(out) > 0 {
		d.EndAt(out[0], next)
	} else {
		d.Link(s, next)
	}
}

// Lift takes a step with at most one outgoing flow out of its path, so that it can be inserted elsewhere.
func (d *Draft) Lift(s *Step) {
	s = d.Change(s)
	d.Displace(s)
	for _, f := range s.In {
		if len(s.Out) == 0 {
			d.RemoveFlow(f)
		} else {
			d.EndAt(f, s.Out[0].To)
		}
	}
	for _, f := range s.Out {
		d.SetEnds(f, f.Source, "")
	}
}

// Displace lets the step be drawn at a new place.
func (d *Draft) Displace(s *Step) { d.moved = append(d.moved, s.Ref) }
