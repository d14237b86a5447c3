package cfsm

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Crowds describes a system whose roles can have several instances at once.
//
// A crowd is a list of machines without threads, each of which describes one instance. A role may have several. If the
// receives of a machine's state 0 are Instantiating, each such message starts a copy of it, which is over in a state
// that rests and has no transition. Such machines must not start each other in a circle, and a role with more than one
// instance must share no decision.
//
// A message to a role goes to the instance that led to the start of its sender, if there is one. Otherwise it goes to
// the instances that the sender has led to, or the nearest instance that led to the sender, and failing that to all.
// Whichever of them waits for it may take it, but not one that the sender started later, unless the sender can send
// that message before it starts any.
type Crowds struct {
	// Checked lists the crowds that must all be safe, the smallest first. If none can be searched, the Machines stand
	// in and the verdict is at best Bounded.
	Checked [][]*Machine
	// Sampled says that there are further crowds, so that the verdict is at best Bounded.
	Sampled bool
	// Shown is the crowd whose conversation counts.
	Shown []*Machine
}

// member is one place for an instance in an unfolded crowd.
type member struct {
	index    int
	template *Machine
	// number is what a Transition.Instance must be to mean this member.
	number int
	// starter is nil for a member that runs from the beginning, or that nobody starts.
	starter  *member
	children []*member
	// slots lists the members, this one among them, that take the starter's instances with this number in turn.
	slots []*member
	// spare says that it never runs. It stands for all the instances for which there is no slot.
	spare bool
	// opening is the channel for its start messages, and inbox the starter's channel for other messages, or -1.
	opening, inbox int
	// outboxes are the channels that it writes to.
	outboxes []int
}

// crowd is what a group of members has beyond other groups.
type crowd struct {
	members []*member
	// letters describes each message. One interaction has several, which differ in channel or addressee.
	letters []letter
	// table gives the interaction of each message.
	table []Interaction
}

// room counts the members that can run.
func (c *crowd) room() (count int) {
	for _, m := range c.members {
		if !m.spare {
			count++
		}
	}
	return count
}

// letter is a message with the members that may take it.
type letter struct {
	// shown is the label of its interaction.
	shown   lts.Label
	readers []*member
	// opens says that it starts its one reader, and early that its sender can send it before it starts any instance.
	opens, early bool
}

const (
	// usualSlots is how many instances one starter may have running, if it can start any number.
	usualSlots = 3
	// mostSlots is that number for a starter that stops by itself.
	mostSlots = 8
	// maxMembers keeps configurations to a few kilobytes. Slots multiply along a chain of starts.
	maxMembers = 1000
)

// slotCounts are tried in turn.
var slotCounts = []int{1, 2, usualSlots, mostSlots}

func (t *Transition) opens() bool { return t.Kind == Receive && t.Occasion == Instantiating }

func (m *Machine) startsOnDemand() bool {
	return slices.ContainsFunc(m.States[0].Out, func(t Transition) bool { return t.opens() })
}

func (m *Machine) talks() bool {
	for _, t := range m.transitions {
		if t.Kind != Silent {
			return true
		}
	}
	return false
}

// descendsFrom tells whether the other member led to this one's start.
func (m *member) descendsFrom(other *member) bool {
	return m.starter != nil && (m.starter == other || m.starter.descendsFrom(other))
}

// gathering makes the members of a crowd.
type gathering struct {
	members []*member
	slots   int
	// opened gives the machine that each start message starts.
	opened map[Interaction]*Machine
	starts map[*Machine][]startCount
}

// startCount is how often one instance can start a machine under a number, up to one more than mostSlots.
type startCount struct {
	started       *Machine
	number, times int
}

func gather(budget lts.Budget, templates []*Machine, slots int) (*gathering, error) {
	g := &gathering{slots: slots, opened: map[Interaction]*Machine{}, starts: map[*Machine][]startCount{}}
	for _, m := range templates {
		for _, t := range m.States[0].Out {
			if t.opens() {
				g.opened[m.Interaction(&t)] = m
			}
		}
		if m.startsOnDemand() {
			continue
		}
		for number := range max(1, m.Instances) {
			g.add(&member{template: m, number: number + 1})
		}
	}
	for _, m := range templates {
		g.starts[m] = g.countStarts(m)
	}
	for i := 0; i < len(g.members); i++ {
		if len(g.members) > maxMembers {
			return nil, lts.ErrLimit
		}
		if err := budget.Check(0); err != nil {
			return nil, err
		}
		g.addChildren(g.members[i])
	}
	// Messages need somebody to be addressed to, even where nothing starts their receiver.
	for _, m := range templates {
		if !slices.ContainsFunc(g.members, func(known *member) bool { return known.template == m }) {
			g.add(&member{template: m, number: 1, spare: true})
		}
	}
	return g, nil
}

func (g *gathering) add(m *member) *member {
	m.index = len(g.members)
	m.opening = -1
	m.inbox = -1
	g.members = append(g.members, m)
	return m
}

func (g *gathering) addChildren(starter *member) {
	for _, count := range g.starts[starter.template] {
		running := count.times
		switch {
		case starter.spare:
			running = 0
		case running > g.slots:
			running = min(g.slots, usualSlots)
		}
		var slots []*member
		for i := range min(count.times, running+1) {
			slot := &member{template: count.started, number: count.number, starter: starter, spare: i == running}
			slots = append(slots, g.add(slot))
		}
		for _, slot := range slots {
			slot.slots = slots
		}
		starter.children = append(starter.children, slots...)
	}
}

// startedBy tells which machine a transition starts, if any, and under which number.
func (g *gathering) startedBy(sender *Machine, t *Transition) (started *Machine, number int) {
	if t.Kind != Send || t.Open {
		return nil, 0
	}
	return g.opened[sender.Interaction(t)], cmp.Or(t.Instance, 1)
}

func (g *gathering) countStarts(sender *Machine) (counts []startCount) {
	for _, t := range sender.transitions {
		started, number := g.startedBy(sender, t)
		isCounted := func(c startCount) bool { return c.started == started && c.number == number }
		if started == nil || slices.ContainsFunc(counts, isCounted) {
			continue
		}
		times := sender.MostOnAPath(mostSlots+1, func(other *Transition) bool {
			otherStarted, otherNumber := g.startedBy(sender, other)
			return otherStarted == started && otherNumber == number
		})
		counts = append(counts, startCount{started: started, number: number, times: times})
	}
	return counts
}

// MostOnAPath is the most transitions that count on one path through the States, up to a limit.
func (m *Machine) MostOnAPath(limit int, counts func(*Transition) bool) int {
	const unreached = -1
	before := slices.Repeat([]int{unreached}, len(m.States))
	before[0] = 0
	for todo := []int{0}; len(todo) > 0; todo = todo[1:] {
		out := m.States[todo[0]].Out
		for i := range out {
			after := before[todo[0]]
			if counts(&out[i]) {
				after = min(after+1, limit)
			}
			if after > before[out[i].To] {
				before[out[i].To] = after
				todo = append(todo, out[i].To)
			}
		}
	}
	return slices.Max(before)
}
