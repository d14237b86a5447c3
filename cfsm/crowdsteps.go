package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// This file has the rules by which the steps of a crowd differ from those of other groups.

// fence stands in the starter's channel behind the messages that were sent before the member's instance was started.
// No queue begins with one.
func (m *member) fence() lts.Label { return -lts.Label(m.index + 1) }

func isFence(message lts.Label) bool { return message < 0 }

// waiting counts the messages on a channel. Fences are none.
func (x *graph) waiting(c configuration, channel int) int {
	queue := x.queue(c, channel)
	count := len(queue)
	if x.crowd == nil {
		return count
	}
	for _, message := range queue {
		if isFence(message) {
			count--
		}
	}
	return count
}

// opened is the member that the step starts, or nil.
func (g *group) opened(s *step) *member {
	if g.crowd == nil || !s.posts() || !g.crowd.letters[s.message].opens {
		return nil
	}
	return g.crowd.letters[s.message].readers[0]
}

// runs tells whether the slot has an instance, or a message that starts one.
func (x *graph) runs(c configuration, slot *member) bool {
	return c[slot.index] != 0 || slot.opening >= 0 && c[x.slot(slot.opening)] != 0
}

// isTaken tells whether anything is left of the slot's last instance, which a new one could be mistaken for.
func (x *graph) isTaken(c configuration, slot *member) bool {
	return x.runs(c, slot) ||
		slices.ContainsFunc(slot.outboxes, func(channel int) bool { return c[x.slot(channel)] != 0 }) ||
		slices.ContainsFunc(slot.children, func(child *member) bool { return x.isTaken(c, child) })
}

// isNext tells whether a new instance goes into the slot. Free slots are all alike, so only the first is tried.
func (x *graph) isNext(c configuration, slot *member) bool {
	first := slices.IndexFunc(slot.slots, func(m *member) bool { return !x.isTaken(c, m) })
	return first >= 0 && slot.slots[first] == slot
}

// startLoad grows with the instances that run, so that a search lets those end before it starts another.
func (x *graph) startLoad(c configuration, slot *member) int {
	if slot.spare {
		return overBound
	}
	load := lightLoad
	for _, other := range slot.slots {
		if x.isTaken(c, other) {
			load++
		}
	}
	return load
}

// mayRead tells whether a member may take the message at a position of a queue.
func (c *crowd) mayRead(reader *member, queue []lts.Label, at int) bool {
	if isFence(queue[at]) {
		return false
	}
	l := &c.letters[queue[at]]
	return slices.Contains(l.readers, reader) && (l.early || !slices.Contains(queue[at:], reader.fence()))
}

// holdsUp tells whether an older message for the machine must be taken before that of the step.
func (x *graph) holdsUp(older lts.Label, s *step) bool {
	return x.kind == FIFO || x.kind == Mailbox && x.waitsFor(s.machine, s.from, older)
}

// receivableInCrowd is [graph.receivable]. Messages for other instances are passed over.
func (x *graph) receivableInCrowd(c configuration, s *step) (now, later bool) {
	reader := x.crowd.members[s.machine]
	queue := x.queue(c, s.channel)
	for at, message := range queue {
		switch {
		case !x.crowd.mayRead(reader, queue, at):
		case message == s.message:
			return len(x.beforeStart(c, s)) == 0, false
		case x.holdsUp(message, s):
			return false, false
		}
	}
	return false, true
}

// beforeStart lists the messages for a new instance that a FIFO channel has ahead of its start message.
func (x *graph) beforeStart(c configuration, s *step) (ahead []lts.Label) {
	reader := x.crowd.members[s.machine]
	if x.kind != FIFO || s.channel != reader.opening || reader.inbox < 0 {
		return nil
	}
	queue := x.queue(c, reader.inbox)
	for at := range max(0, slices.Index(queue, reader.fence())) {
		if x.crowd.mayRead(reader, queue, at) {
			ahead = append(ahead, queue[at])
		}
	}
	return ahead
}

// appendRivals appends the other members that could take the message of a receive, or one that is in its way.
func (x *graph) appendRivals(rivals []int, c configuration, s *step) []int {
	if x.crowd == nil {
		return rivals
	}
	reader := x.crowd.members[s.machine]
	for _, message := range x.beforeStart(c, s) {
		for _, other := range x.crowd.letters[message].readers {
			rivals = append(rivals, other.index)
		}
	}
	queue := x.queue(c, s.channel)
	for at, message := range queue {
		if !x.crowd.mayRead(reader, queue, at) || message != s.message && !x.holdsUp(message, s) {
			continue
		}
		l := &x.crowd.letters[message]
		for _, other := range l.readers {
			comesTooLate := !l.early && other.inbox == s.channel && !x.runs(c, other)
			if other != reader && !comesTooLate && x.crowd.mayRead(other, queue, at) {
				rivals = append(rivals, other.index)
			}
		}
	}
	return rivals
}

// removeInCrowd takes out the oldest copy of the step's message that its machine may read.
func (x *graph) removeInCrowd(c configuration, s *step) {
	queue := x.queue(c, s.channel)
	for at, message := range queue {
		if message == s.message && x.crowd.mayRead(x.crowd.members[s.machine], queue, at) {
			x.setQueue(c, s.channel, slices.Concat(queue[:at], queue[at+1:]))
			return
		}
	}
}

func (x *graph) setQueue(c configuration, channel int, queue []lts.Label) {
	for len(queue) > 0 && isFence(queue[0]) {
		queue = queue[1:]
	}
	c[x.slot(channel)] = x.queues.intern(queue)
}

// settleCrowd follows a step: it fences a new instance off from older messages, and frees the slot of one that is over.
func (x *graph) settleCrowd(c configuration, s *step) {
	if slot := x.opened(s); slot != nil && slot.inbox >= 0 {
		isOwn := func(l lts.Label) bool { return l == slot.fence() }
		older := slices.DeleteFunc(slices.Clone(x.queue(c, slot.inbox)), isOwn)
		x.setQueue(c, slot.inbox, append(older, slot.fence()))
	}
	state := &x.machines[s.machine].States[s.to]
	if x.crowd.members[s.machine].starter != nil && state.Rest && len(state.Out) == 0 {
		c[s.machine] = 0
	}
}

// readersOf lists the machines that may take a message on a channel. It is never empty.
func (g *group) readersOf(channel int, message lts.Label) []int {
	if g.crowd == nil || len(g.crowd.letters[message].readers) == 0 {
		return []int{g.channels[channel].to}
	}
	var readers []int
	for _, reader := range g.crowd.letters[message].readers {
		readers = append(readers, reader.index)
	}
	return readers
}

// addressee is the machine that a lost message is put down to: one that listens to its sender, if there is any.
func (x *graph) addressee(c configuration, channel int, message lts.Label) int {
	readers := x.readersOf(channel, message)
	listens := func(p int) bool { return x.hasStep(p, int(c[p]), func(s *step) bool { return s.channel == channel }) }
	return readers[max(0, slices.IndexFunc(readers, listens))]
}
