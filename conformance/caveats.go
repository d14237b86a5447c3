package conformance

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// addCaveats reports what limits a verdict, and what is odd without being an error.
func (j *job) addCaveats(safety cfsm.Safety) {
	p := j.parties
	switch {
	case safety.Verdict != cfsm.Bounded:
	case safety.Cut && p.Crowded != nil:
		j.add(j.finding(BoundReached, fmt.Sprintf("No error was found with up to %d tokens waiting at %s, but more can pile up. "+
			"Check for parallel branches that are started in a loop, or merged without a join.", p.Tokens, meaning.Describe(p.Crowded)), p.Crowded))
	default:
		j.Bound = safety.Bound
		j.add(j.finding(BoundReached, fmt.Sprintf("No error was found with up to %d messages waiting on a channel, "+
			"but more can pile up, and no theorem covers that. Try a higher --bound.", safety.Bound), &p.Origin))
	}
	if safety.Endless && j.inputs[0].doc != nil {
		j.addEndless(safety.Trap)
	}
	dead := p.dead(safety)
	if len(dead) == len(p.Messages) && len(dead) > 0 && safety.Verdict == cfsm.Safe {
		j.add(j.finding(DeadMessage, "No message is ever exchanged. If each pool is started by another's message, give one of them a start of its own.", &p.Origin)).key = "silent"
	}
	for _, i := range dead {
		m := p.message(i)
		f := j.finding(DeadMessage, fmt.Sprintf(`"%s" from %s to %s is never exchanged: no run gets there.`, i.Label, i.From, i.To), slices.Concat(m.Flows, m.Senders, m.Receivers)...)
		j.addUnder(f, severing(f.Elements), func(c *cause) bool {
			return c.key == "silent" || slices.Contains(c.roles, i.From) || slices.Contains(c.roles, i.To)
		})
	}
}

// dead adds to the messages that no run sends those that no machine has, because no token gets to their steps.
func (p *parties) dead(safety cfsm.Safety) []cfsm.Interaction {
	if p.partial || safety.Cut {
		return safety.Dead
	}
	dead, known := slices.Clone(safety.Dead), p.system.Interactions()
	for i := range p.Messages {
		if _, found := slices.BinarySearchFunc(known, i, cfsm.Interaction.Compare); !found {
			dead = append(dead, i)
		}
	}
	slices.SortFunc(dead, cfsm.Interaction.Compare)
	return dead
}

// addEndless says who goes round a loop for ever after a run, and since which decision.
func (j *job) addEndless(run []cfsm.Step) {
	p, state := j.parties, map[*cfsm.Machine]int{}
	for _, s := range run {
		state[s.Machine] = s.To
	}
	text, at := "The parties get into a loop that they can never leave.", []*cfsm.Origin(nil)
	for _, m := range p.system.Machines {
		if here := m.States[state[m]]; !here.Rest && len(here.At) > 0 && !p.projected {
			text, at = fmt.Sprintf("%s can never finish: from %s on, it goes round a loop for ever", m.Role, meaning.Describe(here.At[0])), here.At
			if receives := awaited(cfsm.Fault{Machine: m, State: state[m]}); len(receives) > 0 {
				text += ", waiting for " + fromWhom(receives)
			}
			text += "."
			break
		}
	}
	if made := choices(run); len(made) > 0 && !p.projected {
		text, at = text+fmt.Sprintf(" This happens after %s.", made[0]), append(slices.Clip(at), made[0].Origin)
	}
	f := j.finding(CannotFinish, text+" Give the loop a way out, unless it is meant to be endless.", append(slices.Clip(at), &p.Origin)...)
	f.Trace = p.trace(run)
	j.add(f)
}

func severing(elements []string) func(*cause) bool {
	return func(c *cause) bool {
		return slices.ContainsFunc(elements, func(id string) bool { return slices.Contains(c.severs, id) })
	}
}
