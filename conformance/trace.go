package conformance

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// automatonOf has the machine's states and edges, without their labels.
func automatonOf(m *cfsm.Machine) *lts.Automaton {
	a := &lts.Automaton{}
	for s, state := range m.States {
		a.AddState(state.Rest)
		for _, t := range state.Out {
			a.AddEdge(s, lts.Tau, t.To)
		}
	}
	return a
}

// trace puts a run into words.
func (p *parties) trace(run []cfsm.Step) []Step {
	steps := []Step{}
	for _, s := range run {
		role := s.Machine.Role
		step := Step{Action: Proceed, Participant: string(role), stands: s.Machine.States[s.To].At, open: s.Open}
		if s.Origin != nil && !p.projected {
			step.Element, step.Line = s.Origin.ID, s.Origin.Line
		}
		switch i := s.Machine.Interaction(s.Transition); s.Kind {
		case cfsm.Send, cfsm.Receive:
			step.From, step.To, step.Message, step.flows = string(i.From), string(i.To), string(i.Label), idsOf(p.message(i).Flows)
			if step.Action, step.Text = Send, fmt.Sprintf(`%s sends "%s" to %s`, role, i.Label, i.To); s.Kind == cfsm.Receive {
				step.Action, step.Text = Receive, fmt.Sprintf(`%s receives "%s" from %s`, role, i.Label, i.From)
			}
		default:
			if s.Origin == nil || p.projected {
				continue
			}
			step.Text = string(role) + " " + passing(s)
		}
		steps = append(steps, step)
	}
	return steps
}

// passing says what a silent step does, without its subject.
func passing(s cfsm.Step) string {
	switch at := s.Machine.States[s.To].At; {
	case s.Origin == nil:
		return "goes on"
	case s.Origin.Kind == "timer":
		return "times out at " + meaning.Describe(s.Origin)
	case s.Answer != "":
		return fmt.Sprintf(`takes "%s" at %s`, s.Answer, meaning.Describe(s.Origin))
	case s.Origin.Kind == exclusiveGateway && len(at) == 1:
		return fmt.Sprintf("goes from %s to %s", meaning.Describe(s.Origin), meaning.Describe(at[0]))
	case s.Origin.Kind == exclusiveGateway && len(at) == 0:
		return fmt.Sprintf("takes the way to its end at %s", meaning.Describe(s.Origin))
	case strings.Contains(s.Origin.Kind, "task") || strings.Contains(s.Origin.Kind, "process"):
		return "gets through " + meaning.Describe(s.Origin)
	}
	return "passes " + meaning.Describe(s.Origin)
}

const exclusiveGateway = "exclusive gateway"

// exchanges puts a run of a conversation into words.
func exchanges(cast *meaning.Cast, run []cfsm.Interaction) []Step {
	steps := []Step{}
	for _, i := range run {
		m := cmp.Or(cast.Messages[i], &meaning.Message{})
		step := Step{
			Action: Exchange, Participant: string(i.From), From: string(i.From), To: string(i.To), Message: string(i.Label),
			Text: fmt.Sprintf(`%s sends "%s" to %s`, i.From, i.Label, i.To), flows: idsOf(m.Flows), stands: m.Senders, open: true,
		}
		if len(m.Flows) > 0 {
			step.Element, step.Line = m.Flows[0].ID, m.Flows[0].Line
		}
		steps = append(steps, step)
	}
	return steps
}

func idsOf(origins []*cfsm.Origin) (ids []string) {
	for _, o := range origins {
		ids = append(ids, o.ID)
	}
	return ids
}

// describeAll names messages with their ends: "a" from A to B or "b" from B to C.
func describeAll(interactions []cfsm.Interaction) string {
	const most = 4
	text := ""
	for n, i := range interactions {
		switch {
		case n == most:
			return fmt.Sprintf("%s or %d others", text, len(interactions)-most)
		case n > 0:
			text += " or "
		}
		text += fmt.Sprintf(`"%s" from %s to %s`, i.Label, i.From, i.To)
	}
	return text
}
