package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// addCounterexample reports the first fault as the cause of the others, unless an earlier finding explains it too.
func (j *job) addCounterexample(example cfsm.Counterexample) {
	p, trace := j.parties, j.parties.trace(example.Run)
	why, chief := diagnose(example, p.projected)
	faults := slices.Concat(example.Faults[chief:chief+1], example.Faults[:chief], example.Faults[chief+1:])
	var findings []Finding
	var involved, stuck []string
	for _, fault := range faults {
		if fault.Kind != cfsm.OrphanMessage {
			stuck = append(stuck, string(fault.Machine.Role))
		}
	}
	for i, fault := range faults {
		text, at := p.describeFault(fault)
		if i == 0 {
			text, at = text+" "+why.text, append(at, why.at...)
		}
		f := j.finding(Rule(fault.Kind), strings.TrimSpace(text), at...)
		f.Trace, f.stuck = trace, stuck
		findings, involved = append(findings, f), append(involved, f.Elements...)
	}
	explained := func(c *cause) bool { return c.key != "" && c.key == why.key }
	if slices.ContainsFunc(j.causes, explained) || slices.ContainsFunc(j.causes, severing(involved)) {
		findings[0].Message, _ = p.describeFault(faults[0])
	}
	c := j.addUnder(findings[0], severing(involved), explained)
	for i, f := range findings {
		if c.roles = append(append(c.roles, faults[i].Machine.Role), partners(faults[i])...); i > 0 {
			c.add(f)
		}
	}
	c.key = why.key
}

// awaited lists the receives of the state in which a machine is stuck.
func awaited(f cfsm.Fault) (receives []*cfsm.Transition) {
	out := f.Machine.States[f.State].Out
	for i := range out {
		if out[i].Kind == cfsm.Receive && f.Kind != cfsm.OrphanMessage {
			receives = append(receives, &out[i])
		}
	}
	return receives
}

// partners lists whose messages a machine leaves unread or waits for.
func partners(f cfsm.Fault) (roles []cfsm.Role) {
	for _, i := range f.Unread {
		roles = append(roles, i.From)
	}
	for _, t := range awaited(f) {
		roles = append(roles, t.Peer)
	}
	return slices.Compact(roles)
}

// fromWhom lists receives by sender: "a" or "b" from A, or "c" from B.
func fromWhom(receives []*cfsm.Transition) string {
	var senders []cfsm.Role
	labels := map[cfsm.Role][]cfsm.Label{}
	for _, t := range receives {
		if labels[t.Peer] == nil {
			senders = append(senders, t.Peer)
		}
		if !slices.Contains(labels[t.Peer], t.Label) {
			labels[t.Peer] = append(labels[t.Peer], t.Label)
		}
	}
	const most = 4
	var parts []string
	for _, sender := range senders[:min(len(senders), most)] {
		parts = append(parts, meaning.List(labels[sender], "or")+" from "+string(sender))
	}
	if len(senders) > most {
		parts = append(parts, "further messages")
	}
	return strings.Join(parts, ", or ")
}

// describeFault says who waits for what, and lists the elements concerned.
func (p *parties) describeFault(f cfsm.Fault) (text string, at []*cfsm.Origin) {
	role, state, where := f.Machine.Role, f.Machine.States[f.State], ""
	if p.model != nil && !p.projected && f.Kind != cfsm.OrphanMessage {
		// A token that waits at a join is only the effect of one that waits for a message.
		at = slices.Clone(state.At)
		if rest := slices.DeleteFunc(slices.Clone(at), func(o *cfsm.Origin) bool { return o.Kind == "parallel gateway" || o.Kind == "inclusive gateway" }); len(rest) > 0 && len(awaited(f)) > 0 {
			at = append(rest, at...)
		}
		if len(at) > 0 {
			where = " at " + meaning.Describe(at[0])
		}
	}
	for _, t := range awaited(f) {
		m := p.message(f.Machine.Interaction(t))
		if !p.projected {
			at = append(at, t.Origin)
		}
		at = slices.Concat(at, m.Senders, m.Flows)
	}
	var unread []cfsm.Label
	for _, i := range f.Unread {
		if m := p.message(i); i.From == f.Unread[0].From && !slices.Contains(unread, i.Label) {
			unread, at = append(unread, i.Label), slices.Concat(at, m.Senders, m.Flows, m.Receivers)
		}
	}
	switch {
	case f.Kind == cfsm.OrphanMessage:
		text = fmt.Sprintf("%s sends %s, but %s never reads %s", f.Unread[0].From, meaning.List(unread, "and"), role, []string{"it", "them"}[min(len(unread), 2)-1])
		if len(state.Out) == 0 {
			text += ", having finished"
		}
		return text + ".", at
	case f.Kind == cfsm.UnspecifiedReception:
		return fmt.Sprintf(`%s waits%s for %s, but %s has sent "%s", which it cannot take there.`, role, where, fromWhom(awaited(f)), f.Unread[0].From, unread[0]), at
	case len(awaited(f)) > 0:
		return fmt.Sprintf("%s waits%s for %s, which never comes.", role, where, fromWhom(awaited(f))), at
	}
	return fmt.Sprintf("%s is stuck%s: it waits for a branch of its own process that never arrives.", role, where), at
}
