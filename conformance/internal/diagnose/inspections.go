package diagnose

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// inspection looks at a system after the search for errors. It reports what limits the verdict, and what is odd
// without being a safety error.
type inspection func(system *model.System, safety cfsm.Safety) []finding.Cause

// inspections run in this order, which is that of their findings within one severity.
var inspections = []inspection{
	boundedSearch,
	endlessLoop,
	deadMessages,
	noMessages,
}

// Inspect runs every inspection.
func Inspect(system *model.System, safety cfsm.Safety) (causes []finding.Cause) {
	for _, inspect := range inspections {
		causes = append(causes, inspect(system, safety)...)
	}
	return causes
}

// IsCrowded tells whether a bounded search ended at too many tokens, and not at too many messages.
func IsCrowded(system *model.System, safety cfsm.Safety) bool {
	return safety.Cut && system.Crowded != nil
}

func boundedSearch(system *model.System, safety cfsm.Safety) []finding.Cause {
	if safety.Verdict != cfsm.Bounded {
		return nil
	}
	if IsCrowded(system, safety) {
		text := fmt.Sprintf("Work can pile up at %s. No error was found with up to %d tokens waiting there. "+
			"Check for parallel branches that are started in a loop, or merged without a join.",
			meaning.Describe(system.Crowded), system.Tokens)
		return []finding.Cause{finding.Alone(finding.New(rule.BoundReached, text, system.Crowded))}
	}
	if safety.Bound == 0 && system.Machines.Crowds != nil {
		return nil // the remarks on the drawing say which numbers of instances were checked
	}
	text := fmt.Sprintf("More messages can pile up than were checked. "+
		"No error was found with up to %d messages waiting on a channel. Try a higher --bound.", safety.Bound)
	return []finding.Cause{finding.Alone(finding.New(rule.BoundReached, text, &system.Origin))}
}

// endlessLoop says who goes round a loop for ever, and since which decision. A process is meant to end, while
// machines and session types often describe a protocol that does not.
func endlessLoop(system *model.System, safety cfsm.Safety) []finding.Cause {
	if !safety.Endless || !system.FromBPMN {
		return nil
	}
	text := "The parties get into a loop that they can never leave."
	var at []*cfsm.Origin
	if !system.Projected {
		if who, stands := looping(system.Machines, safety.Trap); who != "" {
			text = who
			at = slices.Clone(stands)
		}
		if made := choicesOf(safety.Trap); len(made) > 0 {
			text += fmt.Sprintf(" This happens after %s.", made[0])
			at = append(at, made[0].Origin)
		}
	}
	text += " Give the loop a way out, unless it is meant to be endless."
	f := finding.New(rule.CannotFinish, text, append(at, &system.Origin)...)
	f.Trace = trace(system, safety.Trap)
	return []finding.Cause{finding.Alone(f)}
}

// looping describes the first machine that may not rest after a run.
func looping(system *cfsm.System, run []cfsm.Step) (text string, stands []*cfsm.Origin) {
	// The steps of a machine with threads belong to an excerpt of it, and those of a crowd to copies, with its role.
	last := map[cfsm.Role]cfsm.Step{}
	for _, step := range run {
		last[step.Machine.Role] = step
	}
	for _, machine := range system.Machines {
		reached := 0
		isCopied := machine.Threads != nil || system.Crowds != nil
		if step, moved := last[machine.Role]; moved && (step.Machine == machine || isCopied) {
			machine, reached = step.Machine, step.To
		}
		state := machine.States[reached]
		if state.Rest || len(state.At) == 0 {
			continue
		}
		text = fmt.Sprintf("%s can never finish. From %s on, it goes round a loop for ever",
			machine.Role, meaning.Describe(state.At[0]))
		if receives := receivesAt(machine, reached); len(receives) > 0 {
			text += ", waiting for " + fromWhom(receives)
		}
		return text + ".", state.At
	}
	return "", nil
}

func deadMessages(system *model.System, safety cfsm.Safety) (causes []finding.Cause) {
	const noExchange finding.Topic = "no exchange"
	if ExchangesNothing(system, safety) {
		text := "No message is ever exchanged. " +
			"If each pool is started by another's message, give one of them a start of its own."
		// A slip that cuts off a sender explains it better than that remedy does.
		var senders []string
		for _, message := range system.Messages {
			senders = append(senders, finding.IDs(message.Senders)...)
		}
		all := finding.Under(finding.New(rule.NoExchange, text, &system.Origin), finding.Severing(senders))
		all.Topic = noExchange
		all.Brief = "No message is ever exchanged."
		causes = append(causes, all)
	}
	dead := NeverExchanged(system, safety)
	for _, i := range dead {
		message := model.Message(system.Cast, i)
		text := phrase.Messages(i) + " is never exchanged: no run gets there."
		f := finding.New(rule.DeadMessage, text, slices.Concat(message.Flows, message.Senders, message.Receivers)...)
		stopsTheTalk := func(earlier *finding.Cause) bool {
			involved := earlier.Involves(i.From) || earlier.Involves(i.To)
			return involved || earlier.Topic == noExchange
		}
		causes = append(causes, finding.Under(f, finding.Severing(f.Elements), finding.WhenTopical(stopsTheTalk)))
	}
	return causes
}

// ExchangesNothing tells whether a system is safe only because none of its messages is ever exchanged. A flow from
// border to border always happens, so it does not count beside messages that steps send or receive.
func ExchangesNothing(system *model.System, safety cfsm.Safety) bool {
	if safety.Verdict != cfsm.Safe || len(system.Messages) == 0 || system.Partial {
		return false
	}
	dead := NeverExchanged(system, safety)
	for i, message := range system.Messages {
		hasSteps := len(message.Senders)+len(message.Receivers) > 0
		if _, isDead := model.IndexOf(dead, i); hasSteps && !isDead {
			return false
		}
	}
	return len(dead) > 0
}

// NeverExchanged adds to the messages that no run sends those that no machine has, because no token gets to their
// steps. That needs all machines, and all of each.
func NeverExchanged(system *model.System, safety cfsm.Safety) []cfsm.Interaction {
	if system.Partial || safety.Cut {
		return safety.Dead
	}
	dead := slices.Clone(safety.Dead)
	known := system.Machines.Interactions()
	for i := range system.Messages {
		if _, found := model.IndexOf(known, i); !found {
			dead = append(dead, i)
		}
	}
	slices.SortFunc(dead, cfsm.Interaction.Compare)
	return dead
}

func noMessages(system *model.System, safety cfsm.Safety) []finding.Cause {
	if len(system.Messages) > 0 || safety.Verdict == cfsm.Unknown {
		return nil
	}
	text := "No message passes between pools in this model, so there is no conversation to check."
	return []finding.Cause{finding.Alone(finding.New(rule.DeadMessage, text, &system.Origin))}
}
