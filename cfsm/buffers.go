package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// buffer is a component that holds some of the messages of one channel, or the answers of a register. Its states are
// the contents that a search has met.
type buffer struct {
	*queues
	channel int
	// actions lists those that use it.
	actions []action
	// roomy marks the contents to which more can be added. A send to any other is held up.
	roomy map[uint32]bool
}

// maxContents bounds the states of a buffer. Seven messages that can stand in any order have more.
const maxContents = 5000

// buffering says which messages share a buffer, and which one a receive takes.
type buffering struct {
	kind    Channels
	buffers []*buffer
	// ofMessage and ofRegister index the buffers.
	ofMessage  map[lts.Label]int
	ofRegister map[int]int
	awaited    map[waitingPoint][]lts.Label
}

// waitingPoint is a state of a thread, with a channel to it.
type waitingPoint struct{ machine, thread, state, channel int }

// newBuffering gives a FIFO channel one buffer, and an unordered one a buffer for each message. In a mailbox, the
// messages share one that a thread awaits together.
func newBuffering(nets []*machineNet, kind Channels, withMessages bool) *buffering {
	b := &buffering{
		kind: kind, ofMessage: map[lts.Label]int{}, ofRegister: map[int]int{}, awaited: map[waitingPoint][]lts.Label{},
	}
	var messages interner[lts.Label]
	var together lts.Automaton
	link := func(x, y lts.Label) {
		from, to := messages.of(x), messages.of(y)
		for together.Len() < len(messages.values) {
			together.AddState(false)
		}
		together.AddEdge(from, 0, to)
		together.AddEdge(to, 0, from)
	}
	firstOn := map[int]lts.Label{}
	for m := range allMoves(nets) {
		if !withMessages || !m.posts() && !m.awaits() {
			continue
		}
		if _, known := firstOn[m.channel]; !known || kind != FIFO {
			firstOn[m.channel] = m.message
		}
		link(m.message, firstOn[m.channel])
		for _, step := range m.effects[0].Steps {
			if at := m.waitingPoint(step.From); m.awaits() && kind == Mailbox {
				b.awaited[at] = append(b.awaited[at], m.message)
				link(m.message, b.awaited[at][0])
			}
		}
	}
	class, _ := together.Components()
	ofClass := map[int]int{}
	for m := range allMoves(nets) {
		switch {
		case m.kind == Agree:
			b.use(b.ofRegister, m.channel, m.action)
		case withMessages && m.channel >= 0:
			b.ofMessage[m.message] = b.use(ofClass, class[messages.of(m.message)], m.action)
		}
	}
	return b
}

func (m *netMove) waitingPoint(state int) waitingPoint {
	return waitingPoint{machine: m.machine, thread: m.actor(), state: state, channel: m.channel}
}

func allMoves(nets []*machineNet) func(func(*netMove) bool) {
	return func(yield func(*netMove) bool) {
		for _, n := range nets {
			for i := range n.moves {
				if !yield(&n.moves[i]) {
					return
				}
			}
		}
	}
}

// use notes that an action uses the buffer with a key, and adds that buffer if it is new.
func (b *buffering) use(index map[int]int, key int, a action) int {
	if _, known := index[key]; !known {
		index[key] = len(b.buffers)
		b.buffers = append(b.buffers, &buffer{queues: newQueues(), channel: a.channel, roomy: map[uint32]bool{0: true}})
	}
	if own := b.buffers[index[key]]; !slices.Contains(own.actions, a) {
		own.actions = append(own.actions, a)
	}
	return index[key]
}

// bufferOf is the index of the buffer that an action uses, or -1.
func (b *buffering) bufferOf(a action) int {
	index, known := b.ofMessage[a.message]
	if a.kind == Agree {
		index, known = b.ofRegister[a.channel]
	}
	if !known || a.channel < 0 {
		return -1
	}
	return index
}

// adds tells whether an action makes a content longer.
func (q *buffer) adds(content uint32, a action) bool {
	return a.posts() || a.kind == Agree && !q.follows(content, a)
}

// after is the content after an action, if that is enabled and not held up. A receive takes the oldest of the awaited
// messages, or with nil the oldest of all.
func (q *buffer) after(content uint32, a action, awaited []lts.Label) (uint32, bool) {
	switch {
	case q.adds(content, a) && !q.roomy[content]:
		return 0, false
	case a.kind == Agree:
		return q.agree(content, a)
	case a.posts():
		return q.push(content, a.message), true
	}
	for _, message := range q.contents[content] {
		if message == a.message {
			return q.remove(content, message), true
		}
		if awaited == nil || slices.Contains(awaited, message) {
			break
		}
	}
	return 0, false
}

// close adds the contents to which the actions lead.
func (b *buffering) close(q *buffer) error {
	for content := 0; content < len(q.contents); content++ {
		for _, a := range q.actions {
			var awaited []lts.Label
			if b.kind != FIFO {
				awaited = []lts.Label{a.message}
			}
			q.after(uint32(content), a, awaited)
		}
		if len(q.contents) > maxContents {
			return lts.ErrLimit
		}
	}
	return nil
}

// effect is what an action does to a closed buffer, which is the given component.
func (q *buffer) effect(component int, a action, awaited []lts.Label) mdd.Effect {
	e := mdd.Effect{Variable: component}
	for content := range q.contents {
		if next, enabled := q.after(uint32(content), a, awaited); enabled {
			e.Steps = append(e.Steps, mdd.Step{From: content, To: int(next)})
		}
	}
	return e
}

// holdingUp lists the contents at which an action is held up.
func (q *buffer) holdingUp(a action) (contents []int) {
	for content := range q.contents {
		if q.adds(uint32(content), a) && !q.roomy[uint32(content)] {
			contents = append(contents, content)
		}
	}
	return contents
}
