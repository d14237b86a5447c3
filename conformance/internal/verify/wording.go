package verify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// wording puts the differences of a comparison into words.
type wording struct {
	contract
	matching   *match.Matching
	comparison *match.Comparison
	// hidden lists the accepted messages that the compared runs leave out.
	hidden []lts.Label
}

// ruleFor is the rule for a message that only the given side has.
func ruleFor(side match.Side) rule.Name {
	if side == match.Actual {
		return rule.UnexpectedInteraction
	}
	return rule.MissingInteraction
}

// strayEnd and strayMessage begin a finding about an end or a message that only one side has at some point.
var (
	strayEnd = [...]string{
		match.Actual: "The collaboration can end too early.",
		match.Agreed: "The collaboration does not end where the choreography can.",
	}
	strayMessage = [...]string{
		match.Actual: " can come where the choreography does not allow it.",
		match.Agreed: " is missing where the choreography has it.",
	}
)

// difference says what one side can do after a run, and what the other does there.
func (w wording) difference(side match.Side, d *lts.Difference) finding.Finding {
	offered, instead := w.offeredAfter(side.Other(), d.Run)
	last := d.Run[max(len(d.Run)-1, 0):]
	// That one side can end means that it lacks what the other does next.
	name := ruleFor(side.Other())
	lead := strayEnd[side]
	chief := last
	hint := ""
	if message, found := w.comparison.On(side, d.Next); found {
		name = ruleFor(side)
		lead = phrase.Messages(message) + strayMessage[side]
		chief = []lts.Label{d.Next}
		hint = w.matching.Hint(w.comparison.Alphabet, side, message)
	}
	text := fmt.Sprintf("%s %s the choreography expects %s.", lead, w.after(d.Run), cmp.Or(instead, "nothing"))
	if side == match.Agreed {
		text = fmt.Sprintf("%s %s the collaboration comes only to %s.",
			lead, w.after(d.Run), cmp.Or(instead, "an error"))
	}
	text += hint + w.leftOut()
	nearby := slices.Concat(offered[:min(len(offered), phrase.LongestList)], last)
	at := slices.Concat(w.origins(chief...), w.origins(nearby...), w.models())
	f := finding.New(name, text, w.collaborationFirst(at)...)
	f.Trace = diagnose.Exchanges(w.system.Cast, w.comparison.Run(d.Run))
	f.SilencedBy = finding.IDs(w.origins(chief...))
	return f
}

// leftOut is the sentence, after a space, that names the accepted messages which a run does not show.
func (w wording) leftOut() string {
	if len(w.hidden) == 0 {
		return ""
	}
	var names []cfsm.Label
	for _, label := range w.hidden {
		names = append(names, w.comparison.Interaction(label).Label)
	}
	return fmt.Sprintf(" This leaves out the accepted %s.", meaning.List(names, "and"))
}

// offeredAfter lists what one side can do after a run, as labels and in words.
func (w wording) offeredAfter(side match.Side, run []lts.Label) (labels []lts.Label, words string) {
	labels, ends, _ := w.comparison.Runs[side].After(run)
	var messages []cfsm.Interaction
	for _, label := range labels {
		message, _ := w.comparison.On(side, label)
		messages = append(messages, message)
	}
	switch {
	case !ends:
		return labels, phrase.Messages(messages...)
	case len(messages) == 0:
		return labels, "the end"
	}
	return labels, phrase.Messages(messages...) + " or the end"
}

// stranger reports a message that only one side has, and that comes only after an accepted difference.
func (w wording) stranger(side match.Side, label lts.Label) finding.Finding {
	message, _ := w.comparison.On(side, label)
	text := fmt.Sprintf("After an accepted difference comes %s.%s",
		phrase.Messages(message), w.matching.Hint(w.comparison.Alphabet, side, message))
	return finding.New(ruleFor(side), text, w.origins(label)...)
}

// earlyChoice says that one side still has an option that the other may have given up.
func (w wording) earlyChoice(d *lts.Difference) finding.Finding {
	option := "to end"
	var at []*cfsm.Origin
	if d.Next != lts.Tau {
		option = "of " + phrase.Messages(w.comparison.Interaction(d.Next))
		at = w.origins(d.Next)
	}
	open := match.Agreed
	if d.InFirst {
		open = match.Actual
	}
	text := fmt.Sprintf("The runs are the same, but the choices are made at different points. "+
		"%s the %s still has the option %s, while the %s may already have ruled it out.",
		w.after(d.Run), open, option, open.Other())
	f := finding.New(ruleFor(open), text, append(at, w.models()...)...)
	f.Trace = diagnose.Exchanges(w.system.Cast, w.comparison.Run(d.Run))
	return f
}

func (w wording) after(run []lts.Label) string {
	if len(run) == 0 {
		return "At the start"
	}
	return fmt.Sprintf(`After "%s"`, w.comparison.Interaction(run[len(run)-1]).Label)
}

// origins lists the elements of messages in the collaboration, and then in the choreography.
func (w wording) origins(labels ...lts.Label) (at []*cfsm.Origin) {
	for side, sourceMap := range []*meaning.Cast{match.Actual: w.system.Cast, match.Agreed: &w.agreed.Cast} {
		for _, label := range labels {
			if message, found := w.comparison.On(match.Side(side), label); found {
				at = append(at, model.Path(model.Message(sourceMap, message))...)
			}
		}
	}
	return at
}

// models lists the collaboration and the choreography themselves, which locate a finding that has no element.
func (w wording) models() []*cfsm.Origin { return []*cfsm.Origin{&w.system.Origin, &w.agreed.Origin} }

// collaborationFirst moves the first element of the collaboration to the front, as that is where a finding is shown.
func (w wording) collaborationFirst(at []*cfsm.Origin) []*cfsm.Origin {
	first := slices.IndexFunc(at, func(o *cfsm.Origin) bool { return o.File != w.agreed.Input.Name })
	if first <= 0 {
		return at
	}
	return slices.Concat(at[first:first+1], at[:first], at[first+1:])
}
