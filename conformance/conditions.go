package conformance

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// doing says what a transition does, as the verb after "may".
func doing(t *cfsm.Transition) string {
	switch t.Kind {
	case cfsm.Send:
		return fmt.Sprintf(`send "%s" to %s`, t.Label, t.Peer)
	case cfsm.Receive:
		return fmt.Sprintf(`receive "%s" from %s`, t.Label, t.Peer)
	case cfsm.Agree:
		return "decide at " + meaning.Describe(t.Origin)
	default:
		return "finish"
	}
}

// addViolation reports a witness against session compatibility, under the error that it goes with if there is one.
func (j *job) addViolation(v cfsm.Violation) {
	p, role := j.parties, v.Machine.Role
	var at []*cfsm.Origin
	locate := func(m *cfsm.Machine, t *cfsm.Transition) {
		if !p.projected {
			at = append(at, t.Origin)
		} else if t.Kind == cfsm.Send || t.Kind == cfsm.Receive {
			at = append(at, p.message(m.Interaction(t)).Senders...)
		}
	}
	for _, s := range v.Choice {
		locate(s.Machine, s.Transition)
	}
	for _, t := range v.Transitions {
		locate(v.Machine, t)
	}
	if party := p.Party(role); party != nil && !slices.ContainsFunc(at, func(o *cfsm.Origin) bool { return o != nil }) {
		at = append(at, party.Origin)
	}
	if p.projected && v.Condition == cfsm.BlindChoice {
		v.Choice = nil // its gateway is in no file
	}
	f := j.finding(Rule(v.Condition), describeViolation(v), at...)
	f.Trace = p.trace(v.Run)
	concerns := func(c *cause) bool { return slices.Contains(c.roles, role) }
	c := j.addUnder(f, func(c *cause) bool {
		return concerns(c) && slices.ContainsFunc(c.findings, func(other Finding) bool { return slices.Contains(other.Elements, f.Element) })
	}, concerns, func(c *cause) bool {
		// Being left unmatched is how the other conditions show, and both sides of a mismatch report it.
		return len(c.roles) > 0 || c.key == "compatibility" && v.Condition == cfsm.MultipartyCompatibility
	})
	if len(c.findings) == 1 && len(c.roles) == 0 {
		c.key = "compatibility"
	}
}

func describeViolation(v cfsm.Violation) string {
	role, steps := v.Machine.Role, v.Transitions
	switch v.Condition {
	case cfsm.BlindChoice:
		where, remedy := "", "Tell the partner by a message before going on."
		if len(v.Choice) > 0 && v.Choice[0].Origin != nil {
			if where = " at " + meaning.Describe(v.Choice[0].Origin); v.Choice[0].Origin.Kind == exclusiveGateway {
				remedy = "Use an event-based gateway, or tell the choice by different messages."
			}
		}
		return fmt.Sprintf("%s commits itself%s without its partners seeing it, and may then no longer %s. %s", role, where, doing(steps[0]), remedy)
	case cfsm.MixedParallel:
		return fmt.Sprintf("%s may either %s or %s, and each rules out the other, so the two can cross. Let one side decide and tell the other.", role, doing(steps[0]), doing(steps[1]))
	case cfsm.UniqueSender:
		return fmt.Sprintf("%s may either %s or %s, and nobody decides which: they race. Let one participant decide, or receive both.", role, doing(steps[0]), doing(steps[1]))
	case cfsm.Receiver:
		choice := fmt.Sprintf("%s may either %s or %s", v.Choice[0].Machine.Role, doing(v.Choice[0].Transition), doing(v.Choice[1].Transition))
		if len(steps) > 0 {
			return fmt.Sprintf("%s, and only in the first case may %s %s, but nothing tells %[2]s before. Send it a message on each branch.", choice, role, doing(steps[0]))
		}
		return fmt.Sprintf("%s, and only in the first case does %s hear of it, though it waits in both. Send it a message on each branch.", choice, role)
	case cfsm.MultipartyCompatibility:
	}
	switch {
	case len(steps) == 0:
		return fmt.Sprintf("%s can neither go on nor finish.", role)
	case steps[0].Kind == cfsm.Send:
		return fmt.Sprintf("%s may %s at a point where %s does not get ready for it, so the message has to wait. Put the receives in the order of the sends.", role, doing(steps[0]), steps[0].Peer)
	}
	return fmt.Sprintf("%s waits for %s, which cannot come if each message must be received as it is sent.", role, fromWhom(steps))
}
