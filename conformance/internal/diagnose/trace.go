package diagnose

import (
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
)

// trace puts a run of machines into words.
func trace(system *model.System, run []cfsm.Step) []finding.Step {
	var steps []finding.Step
	for _, s := range run {
		step := finding.Step{
			Action: finding.Proceed, Participant: s.Machine.Role, Instance: s.Instance, PeerInstance: s.PeerInstance,
			Stands: s.Machine.States[s.To].At, Instant: s.Open, Shared: s.Kind == cfsm.Throw || s.Kind == cfsm.Agree,
		}
		who, peer := InstanceName(s.Machine.Role, s.Instance), instanceWords(s.Peer, s.PeerInstance)
		if !system.Projected {
			step.Origin = s.Origin
		}
		if isMessage(s.Transition) {
			step.Message = s.Machine.Interaction(s.Transition)
			step.Flows = finding.IDs(model.Message(system.Cast, step.Message).Flows)
		}
		switch {
		case s.Kind == cfsm.Send:
			step.Action = finding.Send
			step.Text = fmt.Sprintf(`%s sends "%s" to %s`, who, s.Label, peer)
		case s.Kind == cfsm.Receive:
			step.Action = finding.Receive
			step.Text = fmt.Sprintf(`%s receives "%s" from %s`, who, s.Label, peer)
		case s.Kind == cfsm.Throw:
			step.Text = fmt.Sprintf(`%s throws the signal "%s"`, who, s.Label)
		case s.Kind == cfsm.Catch:
			step.Text = fmt.Sprintf(`%s catches the signal "%s"`, who, s.Label)
		case step.Origin == nil:
			continue // a reader could not find this step anywhere
		default:
			step.Text = who + " " + passing(s)
		}
		steps = append(steps, step)
	}
	return steps
}

func isMessage(t *cfsm.Transition) bool { return t.Kind == cfsm.Send || t.Kind == cfsm.Receive }

func sending(i cfsm.Interaction) string {
	return fmt.Sprintf(`%s sends "%s" to %s`, i.From, i.Label, i.To)
}

// passing says what a silent step with an origin does, without its subject.
func passing(s cfsm.Step) string {
	element := meaning.Describe(s.Origin)
	next := s.Machine.States[s.To].At
	switch {
	case s.Origin.Element == cfsm.TimerEvent:
		return "times out at " + element
	case s.Answer != "":
		return fmt.Sprintf(`takes "%s" at %s`, s.Answer, element)
	case s.Origin.Element == cfsm.ExclusiveGateway && len(next) == 1:
		return fmt.Sprintf("goes from %s to %s", element, meaning.Describe(next[0]))
	case s.Origin.Element == cfsm.ExclusiveGateway && len(next) == 0:
		return "takes the way to its end at " + element
	case s.Origin.Element == cfsm.Activity:
		return "gets through " + element
	}
	return "passes " + element
}

// Exchanges puts a run of a conversation into words.
func Exchanges(sourceMap *meaning.Cast, run []cfsm.Interaction) []finding.Step {
	var steps []finding.Step
	for _, interaction := range run {
		message := model.Message(sourceMap, interaction)
		step := finding.Step{
			Action: finding.Exchange, Participant: interaction.From, Message: interaction, Text: sending(interaction),
			Flows: finding.IDs(message.Flows), Stands: message.Senders, Instant: true,
		}
		if len(message.Flows) > 0 {
			step.Origin = message.Flows[0]
		}
		steps = append(steps, step)
	}
	return steps
}
