package bpmn

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/verbatim"
)

func (r *rewriter) flows() {
	for _, f := range r.wanted.flows {
		r.halt.Check()
		old, kept := r.old.flow[f.ID]
		switch parent := r.elements[f.owner]; {
		case parent == nil:
		case kept:
			r.rename(&old.Element, &f.Element)
			r.relocate(old, f)
			r.flow(old.Flow, f)
		case r.elements[f.ID] == nil:
			r.create(parent, f.tag(), &f.Element)
			r.flow(&Flow{}, f)
		}
	}
	for _, f := range r.old.flows {
		if r.gone[f.ID] {
			r.rerouted[f.ID] = true
		}
	}
}

// relocate moves a flow to the element that holds it, and gives it the right kind.
func (r *rewriter) relocate(old, f heldFlow) {
	e, parent := r.elements[f.ID], r.elements[f.owner]
	if old.owner != f.owner {
		r.insert(parent, f.tag(), func(after *verbatim.Element) *verbatim.Element {
			parent.Adopt(e, after)
			return e
		})
	}
	if old.isMessage == f.isMessage {
		return
	}
	r.rerouted[f.ID] = true
	retag(e, f.tag())
	// The two kinds spell their references differently.
	r.refer(e, "sourceRef", f.Source)
	r.refer(e, "targetRef", f.Target)
	e.Set("messageRef", "")
	e.Set("isImmediate", "")
	for _, tag := range []string{"auditing", "monitoring", "categoryValueRef"} {
		for _, child := range childrenOf(e, tag) {
			child.Remove()
		}
	}
}

func (r *rewriter) flow(old *Flow, f heldFlow) {
	e := r.elements[f.ID]
	r.ends(e, old, f.Flow)
	if f.isMessage && old.Message != f.Message {
		r.refer(e, "messageRef", f.Message)
	}
	if old.Conditional == f.Conditional && old.Condition == f.Condition {
		return
	}
	conditions := childrenOf(e, "conditionExpression")
	for _, condition := range conditions {
		if f.Conditional {
			condition.SetText(f.Condition)
		} else {
			condition.Remove()
		}
	}
	if f.Conditional && !f.isMessage && len(conditions) == 0 {
		r.expression(e, "conditionExpression", f.Condition, "")
	}
}

// ends writes the ends of a flow or an association that have changed.
func (r *rewriter) ends(e *verbatim.Element, old, f *Flow) {
	if old.Source != f.Source {
		r.refer(e, "sourceRef", f.Source)
		r.rerouted[f.ID] = true
	}
	if old.Target != f.Target {
		r.refer(e, "targetRef", f.Target)
		r.rerouted[f.ID] = true
	}
}

// flowLists brings up to date what nodes say about their sequence flows, wherever one of those has changed.
func (r *rewriter) flowLists() {
	touched := map[*verbatim.Element]bool{}
	for id := range r.rerouted {
		for _, f := range []heldFlow{r.old.flow[id], r.wanted.flow[id]} {
			if f.Flow != nil && !f.isMessage {
				touched[r.elements[f.Source]] = true
				touched[r.elements[f.Target]] = true
			}
		}
		for _, entry := range r.entries[id] { // a node may list a flow whose end is loose
			touched[entry.Parent()] = true
		}
	}
	for _, n := range r.wanted.nodes {
		r.halt.Check()
		e := r.elements[n.ID]
		if e == nil || !touched[e] && e.Parsed != nil {
			continue
		}
		r.flowList(e, "incoming", r.wanted.incoming[n.ID])
		r.flowList(e, "outgoing", r.wanted.outgoing[n.ID])
		if n.Kind.IsGateway() {
			r.direction(e, n.ID)
		}
	}
}

// flowList lets a new flow take the entry of one that has left, since engines try a gateway's flows in that order.
func (r *rewriter) flowList(node *verbatim.Element, tag string, flows []*Flow) {
	if !r.uses[tag] {
		return
	}
	belongs, listed := map[string]bool{}, map[string]bool{}
	for _, f := range flows {
		belongs[f.ID] = true
	}
	var vacant []*verbatim.Element
	for _, entry := range childrenOf(node, tag) {
		id := r.named(entry)
		listed[id] = true
		if r.rerouted[id] && !belongs[id] && !r.keepsMessageFlow(node, id) {
			vacant = append(vacant, entry)
			isEntry := func(other *verbatim.Element) bool { return other == entry }
			r.entries[id] = slices.DeleteFunc(r.entries[id], isEntry) // it may be about to name another flow
		}
	}
	for _, f := range flows {
		switch {
		case listed[f.ID]:
		case len(vacant) > 0:
			r.list(vacant[0], f.ID)
			vacant = vacant[1:]
		default:
			r.list(r.add(node, modelSpace, tag), f.ID)
		}
	}
	for _, entry := range vacant {
		entry.Remove()
	}
}

// keepsMessageFlow tells whether a flow was a message flow, and is one at the node. Some tools list those too.
func (r *rewriter) keepsMessageFlow(node *verbatim.Element, id string) bool {
	f := r.wanted.flow[id]
	return f.isMessage && r.old.flow[id].isMessage && (r.elements[f.Source] == node || r.elements[f.Target] == node)
}

// direction corrects a gatewayDirection that has become wrong, and gives a new gateway one if others have it.
func (r *rewriter) direction(gateway *verbatim.Element, id string) {
	const key, unspecified = "gatewayDirection", "Unspecified"
	of := func(v *inventory) string {
		switch joins, splits := len(v.incoming[id]) > 1, len(v.outgoing[id]) > 1; {
		case joins && splits:
			return "Mixed"
		case joins:
			return "Converging"
		case splits:
			return "Diverging"
		}
		return unspecified
	}
	outdated := gateway.Has(key) && gateway.Get(key) != unspecified && of(r.old) != of(r.wanted)
	if outdated || gateway.Parsed == nil && r.uses[key] {
		gateway.Set(key, of(r.wanted))
	}
}
