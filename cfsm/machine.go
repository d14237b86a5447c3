package cfsm

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Role names a participant.
type Role string

// Label names a message.
type Label string

// Interaction is one message from one role to another.
type Interaction struct {
	From, To Role
	Label    Label
}

func (i Interaction) String() string { return fmt.Sprintf("%s -> %s : %s", i.From, i.To, i.Label) }

// Compare orders interactions by sender, receiver and label.
func (i Interaction) Compare(j Interaction) int {
	return cmp.Or(cmp.Compare(i.From, j.From), cmp.Compare(i.To, j.To), cmp.Compare(i.Label, j.Label))
}

// Kind says what a transition does.
type Kind uint8

const (
	// Silent is a step that no other machine sees.
	Silent Kind = iota
	// Send puts Label on the channel to Peer.
	Send
	// Receive takes Label from the channel from Peer.
	Receive
	// Agree gives Answer to the question Label, which Peer answers too. The n-th answers of the two are equal,
	// whoever gets there first.
	Agree
	// Mark is taken as Silent.
	//
	// Deprecated: parallel branches are written as [Threads].
	Mark
	// Throw broadcasts the signal Label. It reaches every Catch of that signal, in any machine, at which the machine
	// stands or which it can get to without waiting. Where it reaches none, it is lost.
	Throw
	// Catch takes the signal Label at the event Event, once a Throw has reached that.
	Catch
)

// Occasion says what a step needs, beside what its kind does.
type Occasion uint8

const (
	// Prompt needs nothing else.
	Prompt Occasion = iota
	// Awaited is a silent step for which the machine has to wait, such as a time-out. It is sure to come.
	Awaited
	// Uncaused is a silent step that may happen but need not, such as an error that nothing throws. It is no way out
	// of a deadlock.
	Uncaused
	// Instantiating is a Catch that starts the machine anew. Its signal is kept until the machine is ready for it.
	// In [Crowds] it is also a Receive that starts a further instance.
	Instantiating
)

func (k Kind) carriesMessage() bool { return k == Send || k == Receive }

// Transition is a step of one machine.
type Transition struct {
	Kind  Kind
	Peer  Role
	Label Label
	// Open says that the peer's end is not modelled: the peer accepts or supplies the message at once.
	Open bool
	To   int
	// Answer names the branch that a decision takes.
	Answer string
	// Deprecated: Bracket is not read.
	Bracket lts.Label
	Origin  *Origin
	// Event tells apart the events of one machine that catch the same signal, each of which gets it.
	Event    string
	Occasion Occasion
	// Instance, unless 0, is the number of the only instance of Peer that is meant. It is read in [Crowds] alone.
	Instance int
}

// State is a state of one machine.
type State struct {
	Out []Transition
	// Rest says that the machine may stay here for good.
	Rest bool
	// Cut stands for behaviour beyond a bound of the model. A search that gets here proves nothing.
	Cut bool
	// At lists where the machine stands in the user's file.
	At []*Origin
	// Blocked says that a thread of the machine waits here for good, as at a join that can never fire. Nothing that
	// goes on beside it is progress, not even an exchange of messages.
	Blocked bool
}

// Machine is one participant's behaviour. It starts in state 0.
type Machine struct {
	Role   Role
	States []State
	// Threads, unless nil, is the behaviour of a machine whose states are too many to list. States then holds only the
	// runs that take one thread at a time, and as many of those as are cheap.
	Threads *Threads
	// Instances is how many numbered instances the machine has in a crowd; 0 stands for 1.
	Instances int
}

// Interaction is the message that a send or receive of this machine carries.
func (m *Machine) Interaction(t *Transition) Interaction {
	if t.Kind == Receive {
		return Interaction{From: t.Peer, To: m.Role, Label: t.Label}
	}
	return Interaction{From: m.Role, To: t.Peer, Label: t.Label}
}

// System is a set of machines with one channel for each ordered pair of roles. Two machines may have the same
// role only if the later one has open transitions alone.
type System struct {
	Machines []*Machine
	// Crowds, unless nil, says how the roles behave with several instances, and decides safety. The Machines then have
	// one instance of each role at a time.
	Crowds *Crowds
}

// Interactions lists the messages that some machine sends or receives, in order.
func (s *System) Interactions() []Interaction {
	seen := map[Interaction]bool{}
	var all []Interaction
	for _, m := range slices.Concat(s.Machines, slices.Concat(s.crowds()...)) {
		for _, t := range m.transitions {
			if i := m.Interaction(t); t.Kind.carriesMessage() && !seen[i] {
				seen[i] = true
				all = append(all, i)
			}
		}
	}
	slices.SortFunc(all, Interaction.Compare)
	return all
}

func (s *System) crowds() [][]*Machine {
	if s.Crowds == nil {
		return nil
	}
	return append([][]*Machine{s.Crowds.Shown}, s.Crowds.Checked...)
}

// transitions yields each transition with the state that it leaves. The moves of threads all count as leaving state 0.
func (m *Machine) transitions(yield func(int, *Transition) bool) {
	if m.Threads != nil {
		for i := range m.Threads.Moves {
			if !yield(0, &m.Threads.Moves[i].Transition) {
				return
			}
		}
		return
	}
	for from, state := range m.States {
		for i := range state.Out {
			if !yield(from, &state.Out[i]) {
				return
			}
		}
	}
}

func (s *System) validate() error {
	for _, crowd := range s.crowds() {
		if slices.ContainsFunc(crowd, func(m *Machine) bool { return m.Threads != nil }) {
			return errors.New("a machine of a crowd has threads")
		}
		if err := (&System{Machines: crowd}).validate(); err != nil {
			return err
		}
	}
	roles := map[Role]bool{}
	for _, m := range s.Machines {
		roles[m.Role] = true
	}
	for _, m := range s.Machines {
		if len(m.States) == 0 {
			return fmt.Errorf("machine %s has no state", m.Role)
		}
		if m.Threads != nil && !m.Threads.valid() {
			return fmt.Errorf("machine %s has a move of a thread or a state that it lacks", m.Role)
		}
		for _, t := range m.transitions {
			talks := t.Kind.carriesMessage() || t.Kind == Agree
			switch {
			case t.To < 0 || t.To >= len(m.States):
				return fmt.Errorf("machine %s has a transition to state %d, which it lacks", m.Role, t.To)
			case t.Kind == Agree && t.Peer == m.Role:
				return fmt.Errorf("machine %s shares a decision with itself", m.Role)
			case talks && !t.Open && !roles[t.Peer]:
				return fmt.Errorf("machine %s talks to %s, which has no machine", m.Role, t.Peer)
			}
		}
	}
	return nil
}

// Channels says what a receiver may take from one sender. Sending never blocks.
type Channels string

const (
	// Mailbox gives the oldest of the messages that the receiver is waiting for now.
	Mailbox Channels = "mailbox"
	// FIFO gives the oldest message, or nothing.
	FIFO Channels = "fifo"
	// Unordered gives any message that the receiver is waiting for.
	Unordered Channels = "unordered"
)

// Step is one transition in a run.
type Step struct {
	Machine *Machine
	*Transition
	// Instance and PeerInstance number the instances of a role that has several in the run, from 1. Else they are 0, as
	// is PeerInstance for a message that any instance may take.
	Instance, PeerInstance int
}
