package changes

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// symptom is one thing that goes wrong, in terms that do not depend on the version.
type symptom struct {
	role cfsm.Role
	// unread is a message that stays unread. If it is nil, the party is stuck, and awaits lists what it waits for.
	unread *message
	awaits string
	// history lists the messages that those concerned have exchanged. It is empty where that is left aside.
	history string
}

func (s symptom) atAnyTime() symptom {
	s.history = ""
	return s
}

// trouble is a fault of a run, with its symptoms.
type trouble struct {
	cfsm.Fault
	symptoms []symptom
	// parties lists those whom it is about, and boxes the black boxes among them.
	parties, boxes []*party
}

// troublesOf describes the faults of a run. It leaves out those between pools if a pool waits in vain for a black box,
// since they follow from that.
func (c *comparison) troublesOf(s stage, example cfsm.Counterexample) (troubles []trouble) {
	var awaitedInVain []*party
	for _, fault := range example.Faults {
		t := c.troubleOf(s, fault, example.Run)
		own := c.partyCalled[fault.Machine.Role]
		if fault.Kind != cfsm.OrphanMessage && !own.isBox(s.of(own)) {
			awaitedInVain = append(awaitedInVain, t.boxes...)
		}
		troubles = append(troubles, t)
	}
	if len(awaitedInVain) == 0 {
		return troubles
	}
	troubles = slices.DeleteFunc(troubles, func(t trouble) bool { return len(t.boxes) == 0 })
	for i, t := range troubles {
		if t.boxes[0].role == t.Machine.Role {
			troubles[i].boxes = slices.Concat(awaitedInVain, t.boxes)
		}
	}
	return troubles
}

func (c *comparison) troubleOf(s stage, fault cfsm.Fault, run []cfsm.Step) trouble {
	t := trouble{Fault: fault}
	role := fault.Machine.Role
	concerned := []cfsm.Role{role}
	if fault.Kind != cfsm.OrphanMessage {
		awaits, peers := c.awaitedIn(fault)
		t.symptoms = append(t.symptoms, symptom{role: role, awaits: awaits})
		concerned = append(concerned, peers...)
	}
	for _, unread := range fault.Unread {
		t.symptoms = append(t.symptoms, symptom{role: role, unread: c.messageCalled[unread]})
		concerned = append(concerned, unread.From)
	}
	var boxes []cfsm.Role
	for _, name := range concerned {
		p := c.partyCalled[name]
		t.parties = append(t.parties, p)
		if p.isBox(s.of(p)) && !slices.Contains(boxes, name) {
			t.boxes = append(t.boxes, p)
			boxes = append(boxes, name)
		}
	}
	// A box knows only its own messages, so what its partner does elsewhere makes no other fault for it.
	if len(boxes) > 0 {
		concerned = boxes
	}
	history := c.historyOf(run, concerned)
	for i := range t.symptoms {
		t.symptoms[i].history = history
	}
	return t
}

// awaitedIn names what a stuck machine waits for. Messages of one version count only if it waits for no others.
func (c *comparison) awaitedIn(fault cfsm.Fault) (awaits string, peers []cfsm.Role) {
	common, oneSided := map[string]bool{}, map[string]bool{}
	state := fault.Machine.States[fault.State]
	for i, t := range state.Out {
		switch {
		case state.Blocked:
		case t.Kind == cfsm.Catch:
			common["signal "+string(t.Label)] = true
		case t.Kind == cfsm.Receive:
			m := c.messageCalled[fault.Machine.Interaction(&state.Out[i])]
			peers = append(peers, t.Peer)
			if m.isCommon() {
				common[fmt.Sprint(m.label)] = true
			} else {
				oneSided[fmt.Sprint(m.label)] = true
			}
		}
	}
	if len(common) == 0 {
		common = oneSided
	}
	return fmt.Sprintf("%q", slices.Sorted(maps.Keys(common))), peers
}

// historyOf lists which of the messages that both versions have were sent and received between some roles and others.
func (c *comparison) historyOf(run []cfsm.Step, roles []cfsm.Role) string {
	events := map[int]bool{}
	for _, step := range run {
		event, counts := c.eventOf(step.Machine, step.Transition)
		if counts && (slices.Contains(roles, step.Machine.Role) || slices.Contains(roles, step.Peer)) {
			events[event] = true
		}
	}
	return fmt.Sprint(slices.Sorted(maps.Keys(events)))
}

// eventOf numbers the sends and receipts of the messages that both versions have. Of an open message, the step at one
// end stands for both.
func (c *comparison) eventOf(machine *cfsm.Machine, t *cfsm.Transition) (event int, counts bool) {
	if t.Kind != cfsm.Send && t.Kind != cfsm.Receive {
		return 0, false
	}
	m := c.messageCalled[machine.Interaction(t)]
	event = 2 * int(m.label)
	if t.Kind == cfsm.Receive {
		event++
	}
	return event, m.isCommon()
}

// surveyStates limits a survey, which lists its states and keeps a run for each end.
const surveyStates = 200_000

// survey finds all the faults of a system without crowds, once for each history.
func (c *comparison) survey(system *model.System) (cfsm.Survey, error) {
	budget := c.budget.AtMost(surveyStates)
	machines := &cfsm.System{}
	for _, m := range system.Machines.Machines {
		unfolded, err := c.withMemory(budget, m)
		if err != nil {
			return cfsm.Survey{}, err
		}
		machines.Machines = append(machines.Machines, unfolded)
	}
	options := c.Search
	if options.MaxStates == 0 || options.MaxStates > surveyStates {
		options.MaxStates = surveyStates
	}
	analysis, err := cfsm.NewAnalysisContext(c.context(), machines, options)
	if err != nil {
		return cfsm.Survey{}, err
	}
	return analysis.Survey(c.context())
}

// withMemory gives a machine a copy of each state for each set of events that leads there. Runs with different
// histories then have different ends, so that a known fault cannot stand for a new one.
func (c *comparison) withMemory(budget lts.Budget, m *cfsm.Machine) (_ *cfsm.Machine, err error) {
	if m.Threads != nil {
		if m.Threads.Product == nil {
			return nil, lts.ErrLimit
		}
		if m, err = m.Threads.Product(budget); err != nil {
			return nil, err
		}
	}
	type point struct {
		state int
		// events has a bit for each event.
		events string
	}
	const bitsInByte = 8
	points := []point{{events: string(make([]byte, 2*len(c.messages)/bitsInByte+1))}}
	numbers := map[point]int{points[0]: 0}
	unfolded := &cfsm.Machine{Role: m.Role}
	for at := 0; at < len(points); at++ {
		if err := budget.Check(len(points)); err != nil {
			return nil, err
		}
		state := m.States[points[at].state]
		state.Out = slices.Clone(state.Out)
		for i, t := range state.Out {
			next := point{state: t.To, events: points[at].events}
			if event, counts := c.eventOf(m, &t); counts {
				events := []byte(next.events)
				events[event/bitsInByte] |= 1 << (event % bitsInByte)
				next.events = string(events)
			}
			if _, known := numbers[next]; !known {
				numbers[next] = len(points)
				points = append(points, next)
			}
			state.Out[i].To = numbers[next]
		}
		unfolded.States = append(unfolded.States, state)
	}
	return unfolded, nil
}
