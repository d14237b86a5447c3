package diagnose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Standstill labels the place in a diagram where a run stops: who waits for what, and what is never read. It names no
// line, since a model gives the same diagram however its file is written.
func Standstill(system *model.System, s cfsm.Standstill) string {
	var waits, unread, loops []string
	for _, fault := range s.Faults {
		if fault.Kind != cfsm.OrphanMessage {
			waits = append(waits, waitsFor(system, fault))
		}
		if len(fault.Unread) > 0 {
			unread = append(unread, fmt.Sprintf("%s never reads %s.", fault.Machine.Role, labelsOf(fault.Unread)))
		}
	}
	for _, sender := range sendersOf(s.Repeated) {
		own := slices.DeleteFunc(slices.Clone(s.Repeated), func(i cfsm.Interaction) bool { return i.From != sender })
		loops = append(loops, fmt.Sprintf("%s sends %s for ever.", sender, labelsOf(own)))
	}
	for _, role := range s.Idling {
		loops = append(loops, fmt.Sprintf("%s loops for ever.", role))
	}
	for _, role := range s.HeldUp {
		loops = append(loops, fmt.Sprintf("%s goes on, but too much piles up.", role))
	}
	var heading string
	switch {
	case len(s.HeldUp) > 0:
		heading = "Not drawn further:"
	case len(s.Repeated) > 0, len(waits) == 0 && len(loops) > 0:
		heading = "Endless:"
	case len(waits) > 0:
		heading = "Stuck:"
	case len(unread) > 0:
		heading = "Left over:"
	default:
		return "Endless: the pools are never all finished at once."
	}
	return strings.Join(slices.Concat([]string{heading}, abridged(waits), abridged(unread), abridged(loops)), " ")
}

func waitsFor(system *model.System, fault cfsm.Fault) string {
	role := fault.Machine.Role
	if receives := awaited(fault); len(receives) > 0 {
		return fmt.Sprintf("%s waits for %s.", role, fromWhom(receives))
	}
	fault.Kind = cfsm.Deadlock
	at := standing(system, fault)
	if len(at) == 0 {
		return fmt.Sprintf("%s cannot go on.", role)
	}
	place := *at[0]
	place.Line = 0
	if strings.Contains(place.Description, " line ") {
		place.Description = ""
	}
	return fmt.Sprintf("%s waits for a branch of its own at %s.", role, meaning.Describe(&place))
}

func labelsOf(messages []cfsm.Interaction) string {
	labels := make([]cfsm.Label, len(messages))
	for i, m := range messages {
		labels[i] = m.Label
	}
	slices.Sort(labels)
	return meaning.List(slices.Compact(labels), "and")
}

// sendersOf takes sorted messages.
func sendersOf(messages []cfsm.Interaction) (senders []cfsm.Role) {
	for _, m := range messages {
		senders = append(senders, m.From)
	}
	return slices.Compact(senders)
}

// abridged sorts sentences, and says once what holds for several instances.
func abridged(sentences []string) []string {
	slices.Sort(sentences)
	sentences = slices.Compact(sentences)
	if rest := len(sentences) - phrase.LongestList; rest > 1 {
		return append(sentences[:phrase.LongestList], fmt.Sprintf("So do %d more.", rest))
	}
	return sentences
}

// stuckEnds keeps a diagram of runs that get stuck from passing for a protocol.
func stuckEnds(c *model.Choreography) []finding.Cause {
	ends := c.StuckEnds()
	if len(ends) == 0 {
		return nil
	}
	text := fmt.Sprintf("The choreography shows runs that do not complete, up to %s. "+
		"Mend the collaboration and convert it again, or replace each such end by what should happen there.",
		meaning.Describe(ends[0]))
	return []finding.Cause{finding.Alone(finding.New(rule.Deadlock, text, ends...))}
}
