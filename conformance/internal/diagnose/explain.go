package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// explanation is why a fault happens, and what to do about it.
type explanation struct {
	text  string
	at    []*cfsm.Origin
	topic finding.Topic
	// alike is as in a [finding.Cause].
	alike [2]string
}

// pattern recognises a typical mistake in a fault between two parties, or returns nil.
type pattern func(fault cfsm.Fault, peer cfsm.Role, made []choice) *explanation

// explain explains a counterexample, and tells which of its faults the explanation is about.
func explain(system *model.System, example cfsm.Counterexample) (why explanation, fault int) {
	if system.Projected {
		text := "Following only its own part, it cannot know which way the others went. " +
			"Tell it on every branch, or let one participant decide."
		return explanation{text: text, topic: "projected"}, 0
	}
	made := choicesOf(example.Run)
	for _, recognise := range []pattern{lateReply, separateDecisions} {
		for i, fault := range example.Faults {
			for _, peer := range partners(fault) {
				if found := recognise(fault, peer, made); found != nil {
					return *found, i
				}
			}
		}
	}
	for i := range example.Faults {
		if found := missedSignal(system.Machines, example, i, made); found != nil {
			return *found, i
		}
	}
	if found := unevenInstances(example); found != nil {
		return *found, 0
	}
	return plainCause(example, made), 0
}

// topicOf is equal for explanations of one sort that are about the same elements, in any order.
func topicOf(sort string, about ...*cfsm.Origin) finding.Topic {
	ids := slices.Sorted(slices.Values(finding.IDs(about)))
	return finding.Topic(sort + " " + strings.Join(ids, " "))
}

func occurrences(run []cfsm.Step, kind cfsm.Kind, interaction cfsm.Interaction) (times int) {
	for _, s := range run {
		if s.Kind == kind && s.Machine.Interaction(s.Transition) == interaction {
			times++
		}
	}
	return times
}

func howOften(times int) string {
	switch times {
	case 1:
		return "once"
	case 2:
		return "twice"
	}
	return fmt.Sprintf("%d times", times)
}

// lateReply recognises a message that is unread because its receiver has timed out.
func lateReply(fault cfsm.Fault, peer cfsm.Role, made []choice) *explanation {
	for _, c := range made {
		givesUp := c.Origin.Element == cfsm.TimerEvent || c.Origin.Element == cfsm.ConditionalEvent
		if c.Machine != fault.Machine || !givesUp {
			continue
		}
		for _, t := range c.alternatives {
			next := nextWith(c.Machine, t, peer)
			missed := func(i cfsm.Interaction) bool { return next[i] && occurrences(c.later, cfsm.Receive, i) == 0 }
			if t.Origin == c.Origin || !slices.ContainsFunc(fault.Unread, missed) {
				continue
			}
			text := fmt.Sprintf("It comes too late: %s has stopped waiting at %s, and %s does not know. "+
				"Let %[1]s still take a late reply or request, or tell %[3]s and wait for its answer.",
				fault.Machine.Role, meaning.Describe(c.Origin), peer)
			return &explanation{text: text, at: []*cfsm.Origin{c.Origin}, topic: topicOf("timer", c.Origin)}
		}
	}
	return nil
}

// separateDecisions recognises two exclusive gateways that must agree, and one that guesses the next message.
func separateDecisions(fault cfsm.Fault, peer cfsm.Role, made []choice) *explanation {
	role := fault.Machine.Role
	guess, blind := lastAffecting(made, role, peer)
	other, otherBlind := lastAffecting(made, peer, role)
	guessedAbout := peer
	switch {
	case blind && guess.isDecision():
	case otherBlind && other.isDecision():
		guess, other = other, guess
		guessedAbout = role
	default:
		return nil
	}
	if other.isDecision() {
		text := fmt.Sprintf("Two pools each decide for themselves, and the model works only if they agree: "+
			"%s, while %s. "+
			"Let %s send a message on each branch, and let %s wait for them at an event-based gateway.",
			other, guess, other.Machine.Role, guess.Machine.Role)
		at := []*cfsm.Origin{guess.Origin, other.Origin}
		return &explanation{text: text, at: at, topic: topicOf("gateways", at...), alike: namesOf(other, guess)}
	}
	if !guess.onlyWaitsFor(guessedAbout) {
		return nil // an event-based gateway could not stand in its place
	}
	text := fmt.Sprintf("%s, and so decides by itself which message to expect. "+
		"Make that an event-based gateway, so that the message decides.", guess)
	return &explanation{text: text, at: []*cfsm.Origin{guess.Origin}, topic: topicOf("gateways", guess.Origin)}
}

// namesOf gives two gateways as a shared decision names them, in order. It is empty if one has no name.
func namesOf(decisions ...*choice) (names [2]string) {
	for i, decision := range decisions {
		if decision.Origin.Name == "" {
			return [2]string{}
		}
		names[i] = string(decision.Machine.Role) + "/" + decision.Origin.Name
	}
	slices.Sort(names[:])
	if strings.Contains(names[0], "=") { // which only the second may have
		slices.Reverse(names[:])
	}
	return names
}

// plainCause names the last choice that bears on the first fault, and the usual remedy.
func plainCause(example cfsm.Counterexample, made []choice) (why explanation) {
	fault := example.Faults[0]
	role := fault.Machine.Role
	peers := partners(fault)
	if fault.Kind == cfsm.Deadlock && len(awaited(fault)) == 0 {
		peers = nil // it is stuck at a join, whatever lies unread
	}
	decisive := decisiveChoice(made, fault.Machine, peers)
	if decisive != nil {
		why.text = fmt.Sprintf("This happens after %s. ", decisive)
		why.at = []*cfsm.Origin{decisive.Origin}
		why.topic = topicOf("after", decisive.Origin)
	}
	orphan := fault.Kind == cfsm.OrphanMessage
	switch {
	case orphan && occurrences(example.Run, cfsm.Receive, fault.Unread[0]) > 0:
		why.text += fmt.Sprintf("It is sent %s but read only %s. "+
			"Check for a loop, or for parallel branches that are merged without a join.",
			howOften(occurrences(example.Run, cfsm.Send, fault.Unread[0])),
			howOften(occurrences(example.Run, cfsm.Receive, fault.Unread[0])))
	case orphan && sentWithAnother(example.Run, fault.Unread[0]):
		why.text += "All flows out of one step are sent. If they are alternatives, put a gateway before two steps."
		why.topic = cmp.Or(why.topic, "together")
	case orphan:
		why.text += fmt.Sprintf("Let %s receive it on this path too, or do not send it here.", role)
	case len(awaited(fault)) > 0 && loopsWithoutEnd(fault.Machine, fault.State):
		return explanation{text: "No end can be reached from there. " +
			"If this branch only listens beside the real work, end that with a terminate event."}
	case fault.Kind == cfsm.UnspecifiedReception:
		why.text += fmt.Sprintf("Let %s wait for that message too, or change the order of the messages.", role)
	case len(peers) == 0 && lacksStartTokens(fault):
		why.text += "Its startQuantity asks for more tokens than reach it. Lower that, or lead more tokens there."
	case len(peers) == 0:
		why.text += "Branches that exclude each other must be merged by an exclusive gateway, " +
			"not joined by a parallel one."
	case decisive != nil:
		why.text += fmt.Sprintf("Tell %s of that outcome too, or let it give up and end.", role)
	case len(example.Faults) == 1:
		why.text += fmt.Sprintf("Let %s send it, or do not wait for it.", peers[0])
	default:
		why.text += "Check the order of the messages: somebody has to send first."
	}
	return why
}

// decisiveChoice is the last choice that changes what a machine and its peers exchange, or without peers the
// machine's own last. Failing that, it is anybody's last decision or time-out, or nil.
func decisiveChoice(made []choice, machine *cfsm.Machine, peers []cfsm.Role) *choice {
	bears := func(c choice) bool {
		if len(peers) == 0 {
			return c.Machine == machine
		}
		return slices.ContainsFunc(peers, func(peer cfsm.Role) (matters bool) {
			switch c.Machine.Role {
			case peer:
				matters, _ = c.effectOn(machine.Role)
			case machine.Role:
				matters, _ = c.effectOn(peer)
			}
			return matters
		})
	}
	decidesOrTimesOut := func(c choice) bool {
		return c.Origin.Element == cfsm.ExclusiveGateway || c.Origin.Element == cfsm.TimerEvent
	}
	for _, test := range []func(choice) bool{bears, decidesOrTimesOut} {
		if at := slices.IndexFunc(made, test); at >= 0 {
			return &made[at]
		}
	}
	return nil
}

// sentWithAnother tells whether the step that sent a message sent another to the same receiver.
func sentWithAnother(run []cfsm.Step, message cfsm.Interaction) bool {
	sendsIt := map[*cfsm.Origin]bool{}
	sendsAnother := map[*cfsm.Origin]bool{}
	for _, s := range run {
		onChannel := s.Kind == cfsm.Send && s.Machine.Role == message.From && s.Peer == message.To
		if !onChannel || s.Origin == nil || s.Origin.ID == "" {
			continue
		}
		if s.Label == message.Label {
			sendsIt[s.Origin] = true
		} else {
			sendsAnother[s.Origin] = true
		}
		if sendsIt[s.Origin] && sendsAnother[s.Origin] {
			return true
		}
	}
	return false
}

// loopsWithoutEnd tells whether a drawn machine stands in a loop from which it cannot end.
func loopsWithoutEnd(machine *cfsm.Machine, state int) bool {
	at := machine.States[state].At
	if len(at) == 0 || at[0].ID == "" {
		return false
	}
	graph := model.Graph(machine)
	return graph.OnCycle()[state] && !graph.CanReach(graph.Final)[state]
}
