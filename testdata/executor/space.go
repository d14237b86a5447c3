package executor

import (
	"cmp"
	"slices"
)

// Space is the configurations that a search has found, with the initial one first.
type Space struct {
	States   []State
	Messages []*Message
	// Exhausted says that the search ran out of states. It is not set where only the bound on tokens or on waiting
	// messages was met, as it is by every loop that sends without waiting.
	Exhausted bool
}

// State is a configuration.
type State struct {
	// Complete says that a run may end here.
	Complete bool
	Steps    []Step
}

// Step leads to another state. Its Message is nil unless a pool sends or receives one.
type Step struct {
	To      int
	Message *Message
	Sends   bool
}

// Message is all the flows of one name between two participants.
type Message struct {
	From, To, Name string
	// Unnamed says that the name is only borrowed from a step.
	Unnamed bool
	// Flows, Senders and Receivers hold ids. A black box or a border is no sender and no receiver.
	Flows, Senders, Receivers []string
	// Arrives says that it does so in some run.
	Arrives bool
}

// Space gives the configurations of the outcome's runs.
func (o *Outcome) Space() *Space {
	space := &Space{Exhausted: len(o.graph) > cmp.Or(o.system.options.MaxStates, DefaultMaxStates)}
	for _, m := range o.system.messages {
		space.Messages = append(space.Messages, o.system.describe(m))
	}
	for _, v := range o.graph {
		state := State{Complete: v.complete}
		for _, e := range v.edges {
			step := Step{To: e.to, Sends: e.action == send}
			if e.message != nil {
				step.Message = space.Messages[e.message.number]
				step.Message.Arrives = step.Message.Arrives || e.delivers()
			}
			state.Steps = append(state.Steps, step)
		}
		space.States = append(space.States, state)
	}
	return space
}

func (s *system) describe(m *message) *Message {
	described := &Message{From: m.from, To: m.to, Name: normalised(m.name), Unnamed: m.unnamed != nil, Flows: m.flows}
	for _, p := range s.pools {
		for _, n := range p.nodes {
			id := n.get("id")
			if id != "" && slices.Contains(n.sends, m) && !slices.Contains(described.Senders, id) {
				described.Senders = append(described.Senders, id)
			}
			if slices.Contains(n.receives, m) && !slices.Contains(described.Receivers, id) {
				described.Receivers = append(described.Receivers, id)
			}
		}
	}
	return described
}
