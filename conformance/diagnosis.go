package conformance

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// diagnosis is why a fault happens, and what to do about it.
type diagnosis struct {
	text string
	at   []*cfsm.Origin
	// key is equal for faults with the same explanation.
	key string
}

// choice is a silent step of a run that had alternatives.
type choice struct {
	cfsm.Step
	alternatives []cfsm.Transition
	// later is the rest of the run.
	later []cfsm.Step
}

func (c choice) String() string { return string(c.Machine.Role) + " " + passing(c.Step) }

// choices lists the silent choices of a run, the last first.
func choices(run []cfsm.Step) (made []choice) {
	for at, s := range slices.Backward(run) {
		if s.Kind != cfsm.Silent && s.Kind != cfsm.Agree || s.Origin == nil {
			continue
		}
		// The run leaves brackets out, so the state before a step is found from the step itself.
		for _, state := range s.Machine.States {
			for i := range state.Out {
				if &state.Out[i] == s.Transition && len(state.Out) > 1 {
					made = append(made, choice{s, state.Out, run[at+1:]})
				}
			}
		}
		const enough = 64
		if len(made) == enough {
			break
		}
	}
	return made
}

// nextWith lists what a machine can next exchange with a peer, from a transition on. The zero value stands for nothing.
func nextWith(m *cfsm.Machine, first cfsm.Transition, peer cfsm.Role) map[cfsm.Interaction]bool {
	next, seen := map[cfsm.Interaction]bool{}, map[int]bool{}
	for todo := []cfsm.Transition{first}; len(todo) > 0; todo = todo[1:] {
		switch t := todo[0]; {
		case t.Peer == peer && (t.Kind == cfsm.Send || t.Kind == cfsm.Receive):
			next[m.Interaction(&t)] = true
		case !seen[t.To]:
			if seen[t.To], todo = true, append(todo, m.States[t.To].Out...); m.States[t.To].Rest {
				next[cfsm.Interaction{}] = true
			}
		}
	}
	return next
}

// bearing tells whether a choice changes what its machine next exchanges with the peer, and whether it is blind:
// whether it changes what the machine will wait for.
func (c choice) bearing(peer cfsm.Role) (matters, blind bool) {
	taken := nextWith(c.Machine, *c.Transition, peer)
	for _, t := range c.alternatives {
		other := nextWith(c.Machine, t, peer)
		if maps.Equal(taken, other) {
			continue
		}
		matters = true
		for _, next := range []map[cfsm.Interaction]bool{taken, other} {
			for i := range next {
				blind = blind || i.From == peer && taken[i] != other[i]
			}
		}
	}
	return matters, blind
}

// onlyWaits tells whether every alternative next waits for the partner, which is one of the two roles.
func (c choice) onlyWaits(one, other cfsm.Role) bool {
	if one == c.Machine.Role {
		one = other
	}
	return !slices.ContainsFunc(c.alternatives, func(t cfsm.Transition) bool {
		return slices.ContainsFunc(slices.Collect(maps.Keys(nextWith(c.Machine, t, one))), func(i cfsm.Interaction) bool { return i.From != one })
	})
}

// lastBearing finds the last choice of one role that matters to another.
func lastBearing(made []choice, role, peer cfsm.Role) (found *choice, blind bool) {
	for i, c := range made {
		if c.Machine.Role == role {
			if matters, blind := c.bearing(peer); matters {
				return &made[i], blind
			}
		}
	}
	return nil, false
}

// diagnose explains a counterexample, and tells which of its faults the explanation is about.
func diagnose(example cfsm.Counterexample, projected bool) (why diagnosis, fault int) {
	if projected {
		return diagnosis{text: "Following only its own part, it cannot know which way the others went. Tell it on every branch, or let one participant decide.", key: "projected"}, 0
	}
	made := choices(example.Run)
	for _, explain := range []func(cfsm.Fault, cfsm.Role, []choice) diagnosis{lateReply, separateDecisions} {
		for i, f := range example.Faults {
			for _, peer := range partners(f) {
				if why = explain(f, peer, made); why.key != "" {
					return why, i
				}
			}
		}
	}
	return plainCause(example, made), 0
}

func count(run []cfsm.Step, kind cfsm.Kind, i cfsm.Interaction) (times int) {
	for _, s := range run {
		if s.Kind == kind && s.Machine.Interaction(s.Transition) == i {
			times++
		}
	}
	return times
}

// lateReply recognises a message that is unread because its receiver has timed out.
func lateReply(f cfsm.Fault, peer cfsm.Role, made []choice) diagnosis {
	for _, c := range made {
		if c.Machine != f.Machine || c.Origin.Kind != "timer" && c.Origin.Kind != "condition" {
			continue
		}
		for _, t := range c.alternatives {
			next := nextWith(c.Machine, t, peer)
			if t.Origin != c.Origin && slices.ContainsFunc(f.Unread, func(i cfsm.Interaction) bool { return next[i] && count(c.later, cfsm.Receive, i) == 0 }) {
				return diagnosis{
					fmt.Sprintf("It comes too late: %s has stopped waiting at %s, and %s does not know. Let %[1]s still take a late reply or request, or tell %[3]s and wait for its answer.",
						f.Machine.Role, meaning.Describe(c.Origin), peer),
					[]*cfsm.Origin{c.Origin}, "timer " + c.Origin.ID,
				}
			}
		}
	}
	return diagnosis{}
}

// separateDecisions recognises two exclusive gateways that must agree, and one that guesses the next message.
func separateDecisions(f cfsm.Fault, peer cfsm.Role, made []choice) diagnosis {
	guess, blind := lastBearing(made, f.Machine.Role, peer)
	other, otherBlind := lastBearing(made, peer, f.Machine.Role)
	decides := func(c *choice) bool { return c != nil && c.Kind == cfsm.Silent && c.Origin.Kind == exclusiveGateway }
	if otherBlind && decides(other) && (!blind || !decides(guess)) {
		guess, other, blind = other, guess, true
	}
	switch {
	case !blind || !decides(guess):
		return diagnosis{}
	case !decides(other) && !guess.onlyWaits(peer, f.Machine.Role):
		return diagnosis{}
	case !decides(other):
		return diagnosis{
			fmt.Sprintf("%s, and so decides by itself which message to expect. Make that an event-based gateway, so that the message decides.", guess),
			[]*cfsm.Origin{guess.Origin}, "gateways " + guess.Origin.ID,
		}
	}
	return diagnosis{
		fmt.Sprintf("Two pools each decide for themselves, and the model works only if they agree: %s, while %s. "+
			"Let %s send a message on each branch, and let %s wait for them at an event-based gateway. "+
			"If both decide on the same data, say so with --shared-decision %s=%s.",
			other, guess, other.Machine.Role, guess.Machine.Role, other.Origin.ID, guess.Origin.ID),
		[]*cfsm.Origin{guess.Origin, other.Origin}, "gateways " + min(guess.Origin.ID, other.Origin.ID) + " " + max(guess.Origin.ID, other.Origin.ID),
	}
}

// plainCause names the last choice that bears on the fault, and the usual remedy.
func plainCause(example cfsm.Counterexample, made []choice) (why diagnosis) {
	f := example.Faults[0]
	role, peers := f.Machine.Role, partners(f)
	if f.Kind == cfsm.Deadlock && len(awaited(f)) == 0 {
		peers = nil
	}
	at := slices.IndexFunc(made, func(c choice) bool {
		return len(peers) == 0 && c.Machine == f.Machine || slices.ContainsFunc(peers, func(peer cfsm.Role) bool {
			other := map[cfsm.Role]cfsm.Role{role: peer, peer: role}[c.Machine.Role]
			matters, _ := c.bearing(other)
			return other != "" && matters
		})
	})
	if at < 0 {
		at = slices.IndexFunc(made, func(c choice) bool { return c.Origin.Kind == exclusiveGateway || c.Origin.Kind == "timer" })
	}
	if at >= 0 {
		why = diagnosis{fmt.Sprintf("This happens after %s. ", made[at]), []*cfsm.Origin{made[at].Origin}, "after " + made[at].Origin.ID}
	}
	switch {
	case f.Kind == cfsm.OrphanMessage && count(example.Run, cfsm.Receive, f.Unread[0]) > 0:
		why.text += fmt.Sprintf("It is sent %d times but read only %d. Check for a loop, or for parallel branches that are merged without a join.",
			count(example.Run, cfsm.Send, f.Unread[0]), count(example.Run, cfsm.Receive, f.Unread[0]))
	case f.Kind == cfsm.OrphanMessage && sentTogether(example.Run, f.Unread[0]):
		why.text += "All flows out of one step are sent. If they are alternatives, put a gateway before two steps."
		why.key = cmp.Or(why.key, "together")
	case len(awaited(f)) > 0 && endless(f.Machine, f.State):
		why = diagnosis{text: "No end can be reached from there. If this branch only listens beside the real work, end that with a terminate event."}
	case f.Kind == cfsm.OrphanMessage:
		why.text += fmt.Sprintf("Let %s receive it on this path too, or do not send it here.", role)
	case f.Kind == cfsm.UnspecifiedReception:
		why.text += fmt.Sprintf("Let %s wait for that message too, or change the order of the messages.", role)
	case len(peers) == 0:
		why.text += "Branches that exclude each other must be merged by an exclusive gateway, not joined by a parallel one."
	case at >= 0:
		why.text += fmt.Sprintf("Tell %s of that outcome too, or let it give up and end.", role)
	case len(example.Faults) == 1:
		why.text += fmt.Sprintf("Let %s send it, or do not wait for it.", peers[0])
	default:
		why.text += "Check the order of the messages: somebody has to send first."
	}
	return why
}

// sentTogether tells whether the step that sent a message sent another to the same receiver.
func sentTogether(run []cfsm.Step, i cfsm.Interaction) bool {
	sends := slices.DeleteFunc(slices.Clone(run), func(s cfsm.Step) bool { return s.Kind != cfsm.Send || s.Machine.Role != i.From || s.Peer != i.To })
	return slices.ContainsFunc(sends, func(s cfsm.Step) bool {
		return s.Label == i.Label && s.Origin != nil && s.Origin.ID != "" &&
			slices.ContainsFunc(sends, func(other cfsm.Step) bool { return other.Origin == s.Origin && other.Label != i.Label })
	})
}

// endless tells whether a drawn machine stands in a loop from which it cannot end.
func endless(m *cfsm.Machine, state int) bool {
	a := automatonOf(m)
	at := m.States[state].At
	return len(at) > 0 && at[0].ID != "" && a.OnCycle()[state] && !a.CanReach(a.Final)[state]
}
