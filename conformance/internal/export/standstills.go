package export

import (
	"context"
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/diagnose"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Stuck says when an output shows the runs that do not complete.
type Stuck uint8

const (
	// StuckIfNeeded shows them where the others have no message to show.
	StuckIfNeeded Stuck = iota
	// StuckAlways shows them beside the others.
	StuckAlways
	// StuckBesideComplete is StuckIfNeeded for a caller that has another way out where no run completes.
	StuckBesideComplete
	// StuckNever is for a format that cannot mark them.
	StuckNever
)

var (
	errNoRun = errors.New("no run of the model completes, so there is no conversation to write")
	// errNoStandstill is for a fault that needs more instances than a conversation shows.
	errNoStandstill = errors.New("no run gets stuck with the instances that a diagram shows")
)

// writeRuns chooses the runs that an output shows, and lets write make it of them. That fails with an error that wraps
// [lts.ErrLimit] or is a [finding.Inexpressible] if they are too many. A further cause says what had to be left out.
func writeRuns[T any](
	ctx context.Context, source Source, write func(*cfsm.Conversation, Fidelity) (T, error),
) (made T, leftOut []finding.Cause, err error) {
	completing, fidelity, err := conversationOf(ctx, source)
	noRun := isNoRun(err)
	if err != nil && !noRun {
		return made, nil, err
	}
	if source.showsStuck(completing) {
		all, failure := withStandstills(ctx, source)
		addsNothing := failure == nil && !noRun && source.Stuck != StuckAlways && !hasMessage(all)
		if failure == nil && !addsNothing {
			if made, failure = write(all, Partial); failure == nil {
				return made, nil, nil
			}
		}
		reason := "they are too many to draw"
		_, tooLarge := errors.AsType[finding.Inexpressible](failure)
		switch {
		case errors.Is(failure, errNoStandstill):
			reason = errNoStandstill.Error()
		case failure != nil && !tooLarge && !errors.Is(failure, lts.ErrLimit):
			return made, nil, failure
		}
		if noRun {
			return made, nil, inexpressible("no run of the model completes, and the others cannot be shown: %s", reason)
		}
		if failure != nil {
			leftOut = stuckLeftOut(source, reason)
		}
	}
	if err != nil {
		return made, nil, err
	}
	made, err = write(completing, fidelity)
	return made, leftOut, err
}

// showsStuck takes the runs that complete, or nil if there are none.
func (s Source) showsStuck(completing *cfsm.Conversation) bool {
	switch {
	case s.Choreography != nil, s.Safety != cfsm.Unsafe, s.Stuck == StuckNever:
		return false
	case s.Stuck == StuckAlways:
		return true
	case completing == nil:
		return s.Stuck == StuckIfNeeded
	}
	return !hasMessage(completing)
}

func isNoRun(err error) bool {
	refusal, is := errors.AsType[finding.Inexpressible](err)
	return is && errors.Is(refusal.Reason, errNoRun)
}

func hasMessage(c *cfsm.Conversation) bool {
	return slices.ContainsFunc(c.Runs.Labels(), func(l lts.Label) bool { return int(l) < len(c.Interactions) })
}

func stuckLeftOut(source Source, reason string) []finding.Cause {
	text := "The output leaves out the runs that do not complete: " + reason + "."
	return []finding.Cause{finding.Alone(finding.New(rule.Approximation, text, &source.System.Origin))}
}

// withStandstills is the conversation of an unsafe system with all its runs.
func withStandstills(ctx context.Context, source Source) (*cfsm.Conversation, error) {
	source.Announce("deriving the runs that get stuck")
	system, err := source.System.WithStandstills(ctx, func(s cfsm.Standstill) string {
		return diagnose.Standstill(source.System, s)
	})
	if err != nil {
		return nil, err
	}
	if system, err = system.AsParticipants(ctx, source.Settings); err != nil {
		return nil, err
	}
	all, err := system.Conversation(ctx)
	if err == nil && len(all.Standstills) == 0 {
		err = errNoStandstill
	}
	return all, err
}

// withStandstillTasks turns each stuck end of a diagram that was read back into a task between two participants of its
// own, so that the runs tell the ends apart. It returns the message of such a task for each standstill.
func withStandstillTasks(written *bpmn.Document, c *cfsm.Conversation) []cfsm.Interaction {
	if len(c.Standstills) == 0 {
		return nil
	}
	// Names that are longer than all others cannot be taken.
	choreography, name, id := written.Choreographies[0], "end", "end"
	for _, p := range choreography.Participants {
		name += p.Name
		id += p.ID
	}
	from := &bpmn.Participant{Element: bpmn.Element{ID: id + "1", Name: name + " from"}}
	to := &bpmn.Participant{Element: bpmn.Element{ID: id + "2", Name: name + " to"}}
	choreography.Participants = append(choreography.Participants, from, to)
	for _, n := range choreography.Nodes {
		if n.Stuck {
			n.Kind = bpmn.ChoreographyTask
			n.Initiator = from.ID
			n.Participants = []string{from.ID, to.ID}
		}
	}
	messages := make([]cfsm.Interaction, len(c.Standstills))
	for i, text := range c.Standstills {
		messages[i] = cfsm.Interaction{From: cfsm.Role(from.Name), To: cfsm.Role(to.Name), Label: cfsm.Label(text)}
	}
	return meaning.Spell(messages)
}

// labelsOf has an interaction for each label of a conversation's runs. That of a standstill has no roles.
func labelsOf(c *cfsm.Conversation) []cfsm.Interaction {
	table := slices.Clip(c.Interactions)
	for _, text := range c.Standstills {
		table = append(table, cfsm.Interaction{Label: cfsm.Label(text)})
	}
	return table
}
