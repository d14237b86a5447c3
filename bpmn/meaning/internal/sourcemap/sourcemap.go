// Package sourcemap ties the roles and interactions of the theory to the elements of a drawing.
//
// The passes that read a drawing fill a [Map], and those that generate one take their names and ids from it.
// Package meaning publishes it as a Cast.
package sourcemap

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Map describes one collaboration or choreography.
type Map struct {
	Origin        cfsm.Origin
	Documentation string
	// Participants are in the order of their roles.
	Participants []*Participant
	Messages     map[cfsm.Interaction]*Message
	Log          diag.Log
	// Overflow, unless nil, is a node for which more than TokenBound tokens can wait.
	Overflow   *cfsm.Origin
	TokenBound int
}

// Participant is a pool, or a participant of a choreography. It has exactly the fields of the public Party, which
// documents them, so that a pointer to one converts to a pointer to the other.
type Participant struct {
	Role               cfsm.Role
	Origin             *cfsm.Origin
	IDs                []string
	Documentation      string
	BlackBox, Multiple bool
	Passive            bool
	Multiplicity       bpmn.Multiplicity
}

// Message is the drawing of one interaction. The public Message documents the fields down to Referred.
type Message struct {
	Flows, Senders, Receivers []*cfsm.Origin
	Sources                   []string
	Named                     bool
	Position                  int
	Referred                  []string

	// Task, Documentation and Loop are the name, text and marker for a generated task that sends the message.
	Task, Documentation string
	Loop                bpmn.Loop
}

// Message returns the drawing of an interaction, which is blank if the map has none.
func (m *Map) Message(i cfsm.Interaction) *Message {
	if drawn := m.Messages[i]; drawn != nil {
		return drawn
	}
	return &Message{}
}
