package export

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// maxRepeats is how many more tasks than messages a diagram may have. Crossing messages in loops can need a task for
// every state of the buffers; beyond this, layout takes seconds and no page could hold the result.
const maxRepeats = 3000

// synthesis is a conversation at each stage from its net on.
type synthesis struct {
	conversation *cfsm.Conversation
	fidelity     Fidelity
	*meaning.Synthesis
	global *gmst.Global
	// original is the type that was read, if any. It is written as its author wrote it.
	original *gmst.Global
	// document and xml are the choreography, once it is drawn.
	document *bpmn.Document
	xml      []byte
	// notes are about the choreography.
	notes []finding.Cause
}

func (s synthesis) output(data []byte) Output {
	output := Output{Data: data, Fidelity: s.fidelity, Derived: s.document, Causes: s.notes}
	if s.conversation != nil && s.conversation.InTurn {
		text := fmt.Sprintf("More instances can run side by side than can be drawn. "+
			"The conversation has the runs in which no pool runs more than %d at once.", s.conversation.Instances)
		output.Causes = append(slices.Clip(s.notes), finding.Alone(finding.New(rule.Approximation, text)))
	}
	return output
}

func (s synthesis) tasks() (count int) {
	for _, equation := range s.global.Equations {
		if equation.Op == gmst.Message {
			count++
		}
	}
	return count
}

func (s synthesis) isDrawable() bool { return s.tasks() <= len(s.conversation.Interactions)+maxRepeats }

// synthesise derives the net and the global type and, if it is not too large, the choreography.
func synthesise(ctx context.Context, source Source) (synthesis, error) {
	s, leftOut, err := writeRuns(ctx, source, func(c *cfsm.Conversation, fidelity Fidelity) (synthesis, error) {
		s, err := synthesiseRuns(ctx, source, synthesis{conversation: c, fidelity: fidelity})
		if err == nil && len(c.Standstills) > 0 {
			err = s.undrawn()
		}
		return s, err
	})
	s.notes = append(s.notes, leftOut...)
	return s, err
}

func synthesiseRuns(ctx context.Context, source Source, s synthesis) (_ synthesis, err error) {
	source.Announce("synthesising the net")
	s.Synthesis, err = meaning.Synthesise(source.Budget(ctx), s.conversation, poolsOf(source))
	if err != nil {
		return s, err
	}
	s.global = gmst.FromNet(s.Net, labelsOf(s.conversation))
	if source.Choreography != nil {
		s.original = source.Choreography.Input.Global
	}
	if s.isDrawable() {
		return draw(ctx, source, s)
	}
	return s, err
}

// poolsOf returns the pools that the conversation comes from, or nil if it comes from a choreography or from machines.
func poolsOf(source Source) *meaning.Model {
	if source.Choreography != nil {
		return nil
	}
	if source.System.IsGrouped() {
		return &meaning.Model{Cast: *source.System.GroupedCast()}
	}
	return source.System.Pools
}

// derive is synthesise for formats that need the choreography.
func derive(ctx context.Context, source Source) (synthesis, error) {
	s, err := synthesise(ctx, source)
	if err == nil {
		err = s.undrawn()
	}
	return s, err
}

// undrawn is the reason why there is no choreography, or nil if there is one.
func (s synthesis) undrawn() error {
	if s.document != nil {
		return nil
	}
	return inexpressible("the diagram would need %d tasks for %d messages, which nobody can read; "+
		"try a lower --bound, or --to global", s.tasks(), len(s.conversation.Interactions))
}

// draw lays out the choreography of a global type, and adds it once it has passed the self-check.
func draw(ctx context.Context, source Source, s synthesis) (synthesis, error) {
	source.Announce("drawing the choreography")
	style := meaning.Style{OneWay: source.OneWay, Note: caption(s.fidelity, source.Order, s.conversation)}
	if len(s.conversation.Standstills) > 0 && source.System.Crowded != nil {
		style.Note += fmt.Sprintf(" It covers runs in which at most %d tokens wait for a step.", source.System.Tokens)
	}
	document, err := s.Draw(source.Budget(ctx), style)
	if err != nil {
		return s, err
	}
	diagram, err := layOut(ctx, source, document, document.Choreographies[0])
	if err != nil {
		return s, err
	}
	document.Diagrams = []*bpmn.Diagram{diagram}
	xml, err := document.WriteContext(ctx)
	if err != nil {
		return s, err
	}
	played, err := selfCheck(ctx, source.Settings, xml, s)
	if err != nil {
		return s, err
	}
	s.document = document
	s.xml = xml
	// Runs that get stuck are no protocol whose order anyone should enforce.
	if len(s.conversation.Standstills) == 0 {
		s.notes, err = noteOrder(ctx, source, s, played)
	}
	return s, err
}

// selfCheck reads a choreography back, and fails unless it has exactly the runs of the conversation, and stands up to
// a play against the pools themselves. Its errors do not wrap those of the reader, which would blame the user's file.
func selfCheck(ctx context.Context, settings work.Settings, xml []byte, s synthesis) (*meaning.Performance, error) {
	settings.Announce("playing the diagram against the conversation")
	written, err := bpmn.ReadContext(ctx, "the diagram", xml)
	if work.IsLimit(err) {
		return nil, err
	}
	if err != nil {
		return nil, inexpressible("the diagram is too large to be checked and written: %s", err.Error())
	}
	labels := slices.Concat(meaning.Spell(s.conversation.Interactions), withStandstillTasks(written, s.conversation))
	played, err := meaning.Perform(ctx, written, written.Choreographies[0], settings.Search)
	if work.IsLimit(err) {
		return nil, err
	}
	if err != nil {
		return nil, fmt.Errorf("the diagram cannot be played: %s", err.Error())
	}
	alphabet := match.SameNames(labels, played.Interactions)
	difference, err := alphabet.Difference(settings.Budget(ctx), s.conversation.Runs, played.Runs)
	if err != nil {
		return nil, err
	}
	if difference != nil || len(played.Stuck) > 0 || played.Crowded != nil {
		return nil, errors.New("the diagram does not have the runs of the conversation, so it was not written")
	}
	return played, s.Replay(ctx, played)
}
