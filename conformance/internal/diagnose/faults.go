package diagnose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Counterexample reports one of its faults as the cause of the others.
func Counterexample(system *model.System, example cfsm.Counterexample) finding.Cause {
	why, chief := explain(system, example)
	faults := slices.Concat(example.Faults[chief:chief+1], example.Faults[:chief], example.Faults[chief+1:])
	steps := trace(system, example.Run)
	var stuck []string
	for _, fault := range faults {
		if fault.Kind != cfsm.OrphanMessage {
			stuck = append(stuck, InstanceName(fault.Machine.Role, fault.Instance))
		}
	}
	cause := finding.Cause{Topic: why.topic, Alike: why.alike}
	var involved []string
	for i, fault := range faults {
		text, at := describeFault(system, fault)
		if i == 0 {
			cause.Brief = text
			text = strings.TrimSpace(text + " " + why.text)
			at = append(at, why.at...)
		}
		f := finding.New(rule.Name(fault.Kind), text, at...)
		f.Trace = steps
		f.Stuck = stuck
		f.Fault = &fault
		cause.Findings = append(cause.Findings, f)
		cause.Roles = slices.Concat(cause.Roles, []cfsm.Role{fault.Machine.Role}, partners(fault))
		involved = append(involved, f.Elements...)
	}
	cause.FollowsFrom = []finding.Test{finding.Severing(involved), finding.On(why.topic)}
	return cause
}

// receivesAt lists the messages and signals that a machine can take in a state.
func receivesAt(machine *cfsm.Machine, state int) (receives []*cfsm.Transition) {
	out := machine.States[state].Out
	for i := range out {
		if out[i].Kind == cfsm.Receive || out[i].Kind == cfsm.Catch {
			receives = append(receives, &out[i])
		}
	}
	return receives
}

// awaited lists the receives and catches of the state in which a machine is stuck. One that leaves an orphan is not
// stuck, and no message would help one that is blocked.
func awaited(fault cfsm.Fault) []*cfsm.Transition {
	if fault.Kind == cfsm.OrphanMessage || isBlocked(fault) {
		return nil
	}
	return receivesAt(fault.Machine, fault.State)
}

// isBlocked tells whether a deadlock is at a join that can never fire, whatever goes on beside it.
func isBlocked(fault cfsm.Fault) bool {
	return fault.Kind == cfsm.Deadlock && fault.Machine.States[fault.State].Blocked
}

// lacksStartTokens tells whether a machine is blocked although it stands at no join, which leaves the start quantity of
// an activity.
func lacksStartTokens(fault cfsm.Fault) bool {
	return isBlocked(fault) && !slices.ContainsFunc(fault.Machine.States[fault.State].At, isJoin)
}

func isJoin(o *cfsm.Origin) bool { return o.Element == cfsm.SynchronisingGateway }

// partners lists whose messages a machine leaves unread or waits for.
func partners(fault cfsm.Fault) (roles []cfsm.Role) {
	for _, unread := range fault.Unread {
		roles = append(roles, unread.From)
	}
	for _, t := range awaited(fault) {
		if t.Kind == cfsm.Receive {
			roles = append(roles, t.Peer)
		}
	}
	return slices.Compact(roles)
}

// fromWhom lists receives by sender, and then catches: "a" or "b" from A, or "c" from B, or the signal "d".
func fromWhom(receives []*cfsm.Transition) string {
	var senders []cfsm.Role
	labels := map[cfsm.Role][]cfsm.Label{}
	for _, t := range receives {
		if t.Kind == cfsm.Catch {
			continue
		}
		if labels[t.Peer] == nil {
			senders = append(senders, t.Peer)
		}
		if !slices.Contains(labels[t.Peer], t.Label) {
			labels[t.Peer] = append(labels[t.Peer], t.Label)
		}
	}
	var parts []string
	for _, sender := range senders[:min(len(senders), phrase.LongestList)] {
		parts = append(parts, meaning.List(labels[sender], "or")+" from "+string(sender))
	}
	if len(senders) > phrase.LongestList {
		parts = append(parts, "further messages")
	}
	if signals := signalsOf(receives); len(signals) > 0 {
		parts = append(parts, "the signal "+meaning.List(signals, "or"))
	}
	return strings.Join(parts, ", or ")
}

// describeFault says who waits for what, and lists the elements concerned.
func describeFault(system *model.System, fault cfsm.Fault) (text string, at []*cfsm.Origin) {
	role := stuckInstance(fault)
	receives := awaited(fault)
	at = standing(system, fault)
	where := ""
	if len(at) > 0 && !goesByMessage(at[0], receives) {
		where = " at " + meaning.Describe(at[0])
	}
	for _, t := range receives {
		if !system.Projected {
			at = append(at, t.Origin)
		}
		if t.Kind == cfsm.Catch {
			at = append(at, throwsOf(system.Machines, t.Label)...)
			continue
		}
		message := model.Message(system.Cast, fault.Machine.Interaction(t))
		at = slices.Concat(at, message.Senders, message.Flows)
	}
	// One sender is enough for a sentence.
	var unread []cfsm.Label
	for _, i := range fault.Unread {
		if i.From == fault.Unread[0].From && !slices.Contains(unread, i.Label) {
			unread = append(unread, i.Label)
			at = append(at, model.Path(model.Message(system.Cast, i))...)
		}
	}
	switch {
	case fault.Kind == cfsm.OrphanMessage:
		text = describeOrphans(fault, unread)
	case fault.Kind == cfsm.UnspecifiedReception:
		text = fmt.Sprintf(`%s waits%s for %s, but %s has sent "%s".`,
			role, where, fromWhom(receives), fault.Unread[0].From, unread[0])
	case len(receives) > 0:
		text = fmt.Sprintf("%s waits%s for %s, which never comes.", role, where, fromWhom(receives))
	case lacksStartTokens(fault):
		text = fmt.Sprintf("%s is stuck%s, which never starts.", role, where)
	default:
		text = fmt.Sprintf("%s is stuck%s. It waits for a branch of its own process that never arrives.", role, where)
	}
	return text, at
}

// goesByMessage tells whether a node is described only by the one message that is awaited, so that a sentence would say
// it twice: waits at the event that receives "Order" for "Order".
func goesByMessage(node *cfsm.Origin, receives []*cfsm.Transition) bool {
	if len(receives) != 1 || receives[0].Origin != node {
		return false
	}
	return strings.HasSuffix(node.Description, fmt.Sprintf(` that receives "%s"`, receives[0].Label))
}

// standing lists the nodes at which a drawn pool is stuck, the most telling first.
func standing(system *model.System, fault cfsm.Fault) []*cfsm.Origin {
	if system.Pools == nil || system.Projected || fault.Kind == cfsm.OrphanMessage {
		return nil
	}
	all := slices.Clone(fault.Machine.States[fault.State].At)
	if isBlocked(fault) {
		return append(slices.DeleteFunc(slices.Clone(all), func(o *cfsm.Origin) bool { return !isJoin(o) }), all...)
	}
	if len(awaited(fault)) == 0 {
		return all
	}
	// A token that waits at a join is only the effect of one that waits for a message.
	return append(slices.DeleteFunc(slices.Clone(all), isJoin), all...)
}

func describeOrphans(fault cfsm.Fault, unread []cfsm.Label) string {
	pronoun := "it"
	if len(unread) > 1 {
		pronoun = "them"
	}
	text := fmt.Sprintf("%s sends %s, but %s never reads %s",
		fault.Unread[0].From, meaning.List(unread, "and"), fault.Machine.Role, pronoun)
	if len(fault.Machine.States[fault.State].Out) == 0 {
		return text + ", having finished."
	}
	return text + "."
}
