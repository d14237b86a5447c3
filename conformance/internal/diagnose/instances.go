package diagnose

import (
	"fmt"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
)

// InstanceName begins a sentence about an instance: "The second Supplier". Number 0 is the role's only one.
func InstanceName(role cfsm.Role, number int) string { return phrase.Instance("The", role, number) }

// instanceWords is [InstanceName] within a sentence.
func instanceWords(role cfsm.Role, number int) string { return phrase.Instance("the", role, number) }

// stuckInstance begins a finding, whose reader has not met the instance yet: "A second Supplier".
func stuckInstance(fault cfsm.Fault) string {
	if fault.Instance == 2 || fault.Instance == 3 {
		return phrase.Instance("A", fault.Machine.Role, fault.Instance)
	}
	return InstanceName(fault.Machine.Role, fault.Instance)
}

// unevenInstances recognises a message that only some instances get, and one that is read from only some.
func unevenInstances(example cfsm.Counterexample) *explanation {
	fault := example.Faults[0]
	role := fault.Machine.Role
	for _, t := range awaited(fault) {
		if fault.Instance > 0 && occurrences(example.Run, cfsm.Receive, fault.Machine.Interaction(t)) > 0 {
			text := fmt.Sprintf(`Another instance of %s has got "%s". Let %s tell each instance how things stand, `+
				"as with a multi-instance activity, or let the others give up and end.", role, t.Label, t.Peer)
			return &explanation{text: text, topic: topicOf("instances", t.Origin)}
		}
	}
	if fault.Kind != cfsm.OrphanMessage || len(example.Faults) > 1 {
		return nil
	}
	senders := map[int]bool{}
	for _, s := range example.Run {
		if s.Kind == cfsm.Send && s.Machine.Interaction(s.Transition) == fault.Unread[0] {
			senders[s.Instance] = true
		}
		if s.Kind == cfsm.Silent && s.Machine.Role == role && s.Answer != "" {
			return nil // a choice of the receiver says more
		}
	}
	if len(senders) < 2 {
		return nil
	}
	return &explanation{text: fmt.Sprintf("%d instances of %s send it. "+
		"Let %s receive it from each, as with a multi-instance activity.", len(senders), fault.Unread[0].From, role)}
}
