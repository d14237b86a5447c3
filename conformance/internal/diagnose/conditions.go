package diagnose

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// incompatibility is the topic of a broken condition that goes with no safety error.
const incompatibility finding.Topic = "compatibility"

// Violation reports a witness against session compatibility, under the safety error that it goes with if there is one.
func Violation(system *model.System, v cfsm.Violation) finding.Cause {
	at := violationPlaces(system, v)
	if system.Projected && v.Condition == cfsm.BlindChoice {
		v.Choice = nil // its gateway is in no file
	}
	f := finding.New(rule.Name(v.Condition), describeViolation(v), at...)
	f.Trace = trace(system, v.Run)

	element := f.Element()
	samePool := finding.Involving(v.Machine.Role)
	sameElement := func(earlier *finding.Cause) bool {
		hasElement := func(other finding.Finding) bool { return slices.Contains(other.Elements, element) }
		return earlier.Involves(v.Machine.Role) && slices.ContainsFunc(earlier.Findings, hasElement)
	}
	anyError := func(earlier *finding.Cause) bool {
		// Being left unmatched is how the other conditions show, and both sides of a mismatch report it.
		unmatched := earlier.Topic == incompatibility && v.Condition == cfsm.MultipartyCompatibility
		return len(earlier.Roles) > 0 || unmatched
	}
	cause := finding.Under(f, finding.WhenTopical(sameElement), samePool, finding.WhenTopical(anyError))
	cause.Topic = incompatibility
	return cause
}

// violationPlaces lists the elements of a witness's steps or, if none has one, its pool.
func violationPlaces(system *model.System, v cfsm.Violation) (at []*cfsm.Origin) {
	locate := func(machine *cfsm.Machine, t *cfsm.Transition) {
		switch {
		case !system.Projected && t.Origin != nil:
			at = append(at, t.Origin)
		case system.Projected && isMessage(t):
			at = append(at, model.Message(system.Cast, machine.Interaction(t)).Senders...)
		}
	}
	for _, step := range v.Choice {
		locate(step.Machine, step.Transition)
	}
	for _, t := range v.Transitions {
		locate(v.Machine, t)
	}
	if party := system.Party(v.Machine.Role); party != nil && len(at) == 0 {
		return []*cfsm.Origin{party.Origin}
	}
	return at
}

// doing says what a transition does, as the verb after "may".
func doing(t *cfsm.Transition) string {
	switch t.Kind {
	case cfsm.Send:
		return fmt.Sprintf(`send "%s" to %s`, t.Label, t.Peer)
	case cfsm.Receive:
		return fmt.Sprintf(`receive "%s" from %s`, t.Label, t.Peer)
	case cfsm.Throw:
		return fmt.Sprintf(`throw the signal "%s"`, t.Label)
	case cfsm.Catch:
		return fmt.Sprintf(`catch the signal "%s"`, t.Label)
	case cfsm.Agree:
		return "decide at " + meaning.Describe(t.Origin)
	default:
		return "finish"
	}
}

func either(role cfsm.Role, one, other *cfsm.Transition) string {
	return fmt.Sprintf("%s may either %s or %s", role, doing(one), doing(other))
}

// both begins a sentence about two steps, with their messages or signals if those tell them apart.
func both(steps []*cfsm.Transition) string {
	one, other := steps[0], steps[1]
	switch {
	case one.Kind == cfsm.Agree || other.Kind == cfsm.Agree || one.Label == "" || other.Label == "":
		return "Two steps"
	case one.Label == other.Label:
		return fmt.Sprintf(`Two messages "%s"`, one.Label)
	}
	return meaning.List([]cfsm.Label{one.Label, other.Label}, "and")
}

func describeViolation(v cfsm.Violation) string {
	switch v.Condition {
	case cfsm.BlindChoice:
		return describeBlindChoice(v)
	case cfsm.MixedParallel:
		return fmt.Sprintf("%s can cross at %s. %s, and each rules out the other. "+
			"Let one side decide and tell the other.",
			both(v.Transitions), v.Machine.Role, either(v.Machine.Role, v.Transitions[0], v.Transitions[1]))
	case cfsm.UniqueSender:
		return fmt.Sprintf("%s race to %s. %s, and nobody decides which. Let one participant decide, or receive both.",
			both(v.Transitions), v.Machine.Role, either(v.Machine.Role, v.Transitions[0], v.Transitions[1]))
	case cfsm.Receiver:
		return describeUntold(v)
	default:
		return describeUnmatched(v)
	}
}

func describeBlindChoice(v cfsm.Violation) string {
	where := ""
	remedy := "Tell the partner by a message before going on."
	if len(v.Choice) > 0 && v.Choice[0].Origin != nil {
		origin := v.Choice[0].Origin
		where = " at " + meaning.Describe(origin)
		if origin.Element == cfsm.ExclusiveGateway {
			remedy = "Use an event-based gateway, or tell the choice by different messages."
		}
	}
	return fmt.Sprintf("%s makes a choice%s that its partners do not see. It may then no longer %s. %s",
		v.Machine.Role, where, doing(v.Transitions[0]), remedy)
}

func describeUntold(v cfsm.Violation) string {
	const remedy = "Send it a message on each branch."
	decider := v.Choice[0].Machine.Role
	decision := fmt.Sprintf("%s is not told which way %s goes. %s",
		v.Machine.Role, decider, either(decider, v.Choice[0].Transition, v.Choice[1].Transition))
	if len(v.Transitions) > 0 {
		return fmt.Sprintf("%s, and only in the first case may %s %s. %s",
			decision, v.Machine.Role, doing(v.Transitions[0]), remedy)
	}
	return fmt.Sprintf("%s, and only in the first case does %s hear of it, though it waits in both. %s",
		decision, v.Machine.Role, remedy)
}

func describeUnmatched(v cfsm.Violation) string {
	role := v.Machine.Role
	switch {
	case len(v.Transitions) == 0:
		return fmt.Sprintf("%s can neither go on nor finish.", role)
	case v.Transitions[0].Kind == cfsm.Send:
		return fmt.Sprintf(`%s may send "%s" to %s when %[3]s is not ready for it. The message then has to wait. `+
			"Put the receives in the order of the sends.", role, v.Transitions[0].Label, v.Transitions[0].Peer)
	}
	return fmt.Sprintf("%s waits for %s when nobody is ready to send it. "+
		"It cannot come if each message must be received as it is sent.", role, fromWhom(v.Transitions))
}
