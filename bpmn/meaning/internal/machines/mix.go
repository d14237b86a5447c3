package machines

import (
	"context"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/ambiguity"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/instances"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Member is one party of a mix. The public Member documents the fields.
type Member struct {
	Role, Own cfsm.Role
	Version   *Interpretation
	Name      func(cfsm.Interaction) cfsm.Interaction
}

// Mix analyses pools of several collaborations as one. Each keeps the reading that it has in its own.
func Mix(ctx context.Context, members []Member, options cfsm.Options) (*Interpretation, error) {
	m := &mixer{
		Interpretation: &Interpretation{
			Collaboration: &collab.Collaboration{SourceMap: &sourcemap.Map{}},
			Messages: &collab.Messages{
				In: map[*flow.Node][]*collab.Message{}, Out: map[*flow.Node][]*collab.Message{},
			},
			reading: ambiguity.Reading{},
			shared:  collab.SharedDecisions{},
			awaited: flow.Signals{},
		},
		pools:    map[cfsm.Role]*collab.Pool{},
		messages: map[cfsm.Interaction]*collab.Message{},
	}
	for _, member := range members {
		m.addPool(member)
	}
	surveyed := map[*Interpretation]bool{nil: true}
	for _, member := range members {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		m.addMessages(member)
		if !surveyed[member.Version] {
			surveyed[member.Version] = true
			maps.Copy(m.reading, member.Version.reading)
			maps.Copy(m.awaited, member.Version.signals())
		}
	}
	m.shareDecisions(members)

	in := m.Interpretation
	in.plan = instances.New(in.Collaboration, in.Messages, in.shared, in.signals())
	in.shown = in.plan.One()
	if err := analyse(ctx, in, options); err != nil {
		return nil, err
	}
	in.Collaboration.SourceMap.Messages = in.Messages.Drawings()
	return in, nil
}

// mixer puts a mix together. Its tables go by the names of the mix.
type mixer struct {
	*Interpretation
	pools    map[cfsm.Role]*collab.Pool
	messages map[cfsm.Interaction]*collab.Message
}

// own is the member's pool in its version, or nil if that lacks it.
func (m Member) own() *collab.Pool {
	if m.Version == nil {
		return nil
	}
	return m.Version.Collaboration.Pool(m.Own)
}

// addPool makes a party that its version lacks a black box, at which no message ends openly.
func (m *mixer) addPool(member Member) {
	pool := &collab.Pool{Participant: &sourcemap.Participant{BlackBox: true, Origin: &cfsm.Origin{}}}
	if own := member.own(); own != nil {
		pool = new(*own)
		pool.Participant = new(*own.Participant)
	}
	pool.Role = member.Role
	m.pools[pool.Role] = pool
	c := m.Collaboration
	c.Pools = append(c.Pools, pool)
	c.SourceMap.Participants = append(c.SourceMap.Participants, pool.Participant)
}

// addMessages adds the member's ends of its messages. An end that no member adds has no node and is not open, so
// nothing is sent or received there.
func (m *mixer) addMessages(member Member) {
	own := member.own()
	if own == nil {
		return
	}
	for _, drawn := range member.Version.Messages.All {
		if drawn.From != own && drawn.To != own {
			continue
		}
		message := m.message(member.Name(drawn.Interaction()))
		message.Flows = append(message.Flows, drawn.Flows...)
		nodes, table := drawn.Receivers, m.Messages.In
		if drawn.From == own {
			nodes, table = drawn.Senders, m.Messages.Out
			message.Senders = collect.AppendNew(message.Senders, drawn.Senders...)
			message.OpenStart = drawn.OpenStart
		} else {
			message.Receivers = collect.AppendNew(message.Receivers, drawn.Receivers...)
			message.OpenEnd = drawn.OpenEnd
		}
		for _, n := range nodes {
			table[n] = collect.AppendNew(table[n], message)
		}
	}
}

func (m *mixer) message(name cfsm.Interaction) *collab.Message {
	if m.messages[name] == nil {
		route := collab.Route{From: m.pools[name.From], To: m.pools[name.To]}
		m.messages[name] = &collab.Message{Route: route, Label: name.Label}
		m.Messages.All = append(m.Messages.All, m.messages[name])
	}
	return m.messages[name]
}

// shareDecisions keeps the decisions of which the mix has both gateways. The versions number their questions alike.
func (m *mixer) shareDecisions(members []Member) {
	type gateway struct {
		*flow.Node
		pool *collab.Pool
	}
	askers := map[cfsm.Label][]gateway{}
	for _, member := range collect.Filter(members, func(member Member) bool { return member.own() != nil }) {
		for n, decision := range member.Version.shared {
			if member.Version.Collaboration.PoolOf(n) == member.own() {
				askers[decision.Question] = append(askers[decision.Question], gateway{n, m.pools[member.Role]})
			}
		}
	}
	for question, pair := range askers {
		if len(pair) == 2 {
			m.shared[pair[0].Node] = collab.SharedDecision{Question: question, Peer: pair[1].pool}
			m.shared[pair[1].Node] = collab.SharedDecision{Question: question, Peer: pair[0].pool}
		}
	}
}

// withAwaited adds the catches of signals that were thrown in the catcher's own version, and are not in the mix. Such
// a signal never comes, where one from outside may come at any moment.
func (in *Interpretation) withAwaited(signals flow.Signals) flow.Signals {
	for trigger, labels := range in.awaited {
		if !trigger.Event.Throws() && len(signals[trigger]) == 0 {
			signals[trigger] = labels
		}
	}
	return signals
}

// bystanders has a machine that does nothing for each party without a process at which a message ends that is not
// open. Only a mix has such parties.
func (in *Interpretation) bystanders() (idle []*cfsm.Machine) {
	var roles []cfsm.Role
	for _, m := range in.Messages.All {
		if m.From.BlackBox && !m.OpenStart {
			roles = append(roles, m.From.Role)
		}
		if m.To.BlackBox && !m.OpenEnd {
			roles = append(roles, m.To.Role)
		}
	}
	slices.Sort(roles)
	for _, role := range slices.Compact(roles) {
		idle = append(idle, &cfsm.Machine{Role: role, States: []cfsm.State{{Rest: true}}})
	}
	return idle
}
