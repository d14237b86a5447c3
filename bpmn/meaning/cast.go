package meaning

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Cast ties roles and interactions to the elements of a drawing.
type Cast struct {
	// Origin is the collaboration or choreography.
	Origin        cfsm.Origin
	Documentation string
	Parties       []*Party
	Messages      map[cfsm.Interaction]*Message
	Remarks       []Remark
	// Crowded, unless nil, is a node for which more than Tokens tokens can wait. What follows then is left out.
	Crowded *cfsm.Origin
	Tokens  int
}

// Party is a pool, or a participant of a choreography.
type Party struct {
	Role   cfsm.Role
	Origin *cfsm.Origin
	// IDs lists every element that stands for the party, and those that it was derived from.
	IDs                []string
	Documentation      string
	BlackBox, Multiple bool
	// Passive says that only messages start the party's process.
	Passive bool
	// Multiplicity is that of a party which is Multiple.
	Multiplicity bpmn.Multiplicity
}

// Message is the drawing of one interaction.
type Message struct {
	// Flows are its message flows. Senders and Receivers are the nodes at their ends; in a choreography, its tasks.
	Flows, Senders, Receivers []*cfsm.Origin
	// Sources lists the ids that an export recorded for it.
	Sources []string
	// Named is false if the label is not the name of a flow or a message.
	Named bool
	// Position orders the messages of one sender as they come in the drawing.
	Position int
	// Referred lists the names that its steps give it, by a reference to a message or in an engine's extension.
	Referred []string

	task, documentation string
	loop                bpmn.Loop
}

// Multiple tells whether a multi-instance marker says that the message is exchanged several times over.
func (m *Message) Multiple() bool { return m.loop.Multiple() }

// Party finds a party by its role.
func (c *Cast) Party(role cfsm.Role) *Party {
	return collect.Find(c.Parties, func(p *Party) bool { return p.Role == role })
}

// castOf publishes a source map. The two share their participants.
func castOf(source *sourcemap.Map) Cast {
	c := Cast{
		Origin:        source.Origin,
		Documentation: source.Documentation,
		Messages:      make(map[cfsm.Interaction]*Message, len(source.Messages)),
		Remarks:       remarksOf(source.Log),
		Crowded:       source.Overflow,
		Tokens:        source.TokenBound,
	}
	for _, p := range source.Participants {
		c.Parties = append(c.Parties, (*Party)(p))
	}
	for i, m := range source.Messages {
		c.Messages[i] = &Message{
			Flows: m.Flows, Senders: m.Senders, Receivers: m.Receivers,
			Sources: m.Sources, Named: m.Named, Position: m.Position, Referred: m.Referred,
			task: m.Task, documentation: m.Documentation, loop: m.Loop,
		}
	}
	return c
}

// sourceMap is what generating a diagram needs of the cast, with any changes that the caller has made to it.
func (c *Cast) sourceMap() *sourcemap.Map {
	source := &sourcemap.Map{
		Origin:        c.Origin,
		Documentation: c.Documentation,
		Messages:      make(map[cfsm.Interaction]*sourcemap.Message, len(c.Messages)),
	}
	for _, p := range c.Parties {
		source.Participants = append(source.Participants, (*sourcemap.Participant)(p))
	}
	for i, m := range c.Messages {
		source.Messages[i] = &sourcemap.Message{
			Flows: m.Flows, Senders: m.Senders, Receivers: m.Receivers,
			Sources: m.Sources, Named: m.Named, Position: m.Position,
			Task: m.task, Documentation: m.documentation, Loop: m.loop,
		}
	}
	return source
}
