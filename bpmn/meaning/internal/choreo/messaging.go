package choreo

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// taskMessaging tells the token net what a choreography's tasks send. Its maps of elements are by id.
type taskMessaging struct {
	roles       map[string]cfsm.Role
	flows       map[string]*bpmn.Flow
	messages    map[string]*bpmn.Element
	globalTasks map[string]*bpmn.Collaboration
	// labels remembers the label of each message that has been met, and placeholders those that were made up.
	labels       map[messageKey]cfsm.Label
	placeholders names.Unique
}

// messageKey identifies a message by the key of its name or, if it has none, by its flow.
type messageKey struct {
	from, to   cfsm.Role
	name, flow string
}

func newTaskMessaging(
	doc *bpmn.Document, declarers []*bpmn.Collaboration,
	roles map[string]cfsm.Role, globalTasks map[string]*bpmn.Collaboration,
) *taskMessaging {
	t := &taskMessaging{
		roles:        roles,
		flows:        map[string]*bpmn.Flow{},
		messages:     flow.MessageIndex(doc),
		globalTasks:  globalTasks,
		labels:       map[messageKey]cfsm.Label{},
		placeholders: names.Unique{},
	}
	for _, declarer := range declarers {
		for _, f := range declarer.MessageFlows {
			t.flows[f.ID] = f
		}
	}
	return t
}

// Phases has a task send its request and then its reply. Other threads may come between the two.
func (t *taskMessaging) Phases(n *flow.Node, calls flow.CallStack) (before, after []tokennet.Phase) {
	for _, f := range t.flowsOf(n) {
		i, _ := t.interaction(n, f, calls)
		send := tokennet.Action{Kind: cfsm.Send, Message: i, Node: n, Flow: f.ID}
		before = append(before, tokennet.Phase{Actions: []tokennet.Action{send}})
	}
	return before, nil
}

// Decision is silent: a choreography does not say who decides.
func (t *taskMessaging) Decision(gateway *flow.Node, branch *flow.SequenceFlow) tokennet.Action {
	return tokennet.LocalDecision(gateway, branch)
}

// flowsOf lists the message flows of a task, or of a call to a global task, the request first.
func (t *taskMessaging) flowsOf(n *flow.Node) []*bpmn.Flow {
	if task := t.globalTasks[n.Calls]; task != nil {
		var requests, replies []*bpmn.Flow
		for _, f := range task.MessageFlows {
			switch {
			case t.roles[f.Source] == "" || t.roles[f.Target] == "":
			case t.role(f.Source, flow.CallStack{n}) == t.roles[n.Initiator]:
				requests = append(requests, f)
			default:
				replies = append(replies, f)
			}
		}
		return append(requests, replies...)
	}
	if n.Kind != bpmn.ChoreographyTask {
		return nil
	}
	var flows []*bpmn.Flow
	for _, id := range n.MessageFlows {
		if f := t.flows[id]; f != nil {
			flows = append(flows, f)
		}
	}
	return flows
}

// role is who plays a participant. Each call, from the innermost on, may put one of its caller's in its place.
func (t *taskMessaging) role(participant string, calls flow.CallStack) cfsm.Role {
	for _, call := range slices.Backward(calls) {
		for _, pair := range call.ParticipantPairs {
			if pair.Inner == participant && t.roles[pair.Outer] != "" {
				participant = pair.Outer
				break
			}
		}
	}
	return t.roles[participant]
}

// interaction names a message after itself, else its flow, else its task. Names that differ only in case or white
// space get the spelling that comes first.
func (t *taskMessaging) interaction(n *flow.Node, f *bpmn.Flow, calls flow.CallStack) (i cfsm.Interaction, named bool) {
	name := cmp.Or(names.Of(&f.Element), n.Origin.Name)
	if m := t.messages[f.Message]; m != nil {
		name = cmp.Or(names.Of(m), name)
	}
	named = name != ""
	if t.globalTasks[n.Calls] != nil {
		calls = collect.Extended(calls, n)
	}
	key := messageKey{from: t.role(f.Source, calls), to: t.role(f.Target, calls), name: names.Key(name)}
	if !named {
		key.flow = f.ID
	}
	if t.labels[key] == "" {
		if !named {
			name = t.placeholders.Numbered("Unnamed message")
		}
		t.labels[key] = cfsm.Label(name)
	}
	return cfsm.Interaction{From: key.from, To: key.to, Label: t.labels[key]}, named
}
