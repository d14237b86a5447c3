package changes

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/verify"
)

// Side is one of the two versions.
type Side uint8

// The versions.
const (
	Old Side = iota
	New
)

var sides = [2]Side{Old, New}

func (s Side) other() Side { return 1 - s }

func (s Side) String() string {
	if s == Old {
		return "old"
	}
	return "new"
}

// version is a model in its own names. A file that does not exist has an empty cast and nothing else.
type version struct {
	*meaning.Cast
	report verify.Report
	// system has the machines, which for a choreography are its parts. It is nil if there are none.
	system *model.System
	// runs is the conversation, and table holds its labels. partial says that it has only the runs within a bound.
	runs    *lts.Nested
	table   []cfsm.Interaction
	partial bool
}

func newVersion(report verify.Report) *version {
	v := &version{Cast: &meaning.Cast{}, report: report, system: report.System, runs: lts.Flat(&lts.Automaton{})}
	if c := report.Choreography; c != nil {
		v.Cast = &c.Cast
		v.runs = c.Runs
		v.table = c.Interactions
	} else if v.system != nil {
		v.Cast = v.system.Cast
	}
	return v
}

func (v *version) exists() bool { return v.system != nil || v.report.Choreography != nil }

func (v *version) isSystem() bool { return v.system != nil && v.report.Choreography == nil }

// isText tells whether the parties are written as machines or local types.
func (v *version) isText() bool { return v.system != nil && v.system.Pools == nil }

func (v *version) documents() (all []*bpmn.Document) {
	if c := v.report.Choreography; c != nil {
		return []*bpmn.Document{c.Document}
	}
	if v.system != nil {
		for _, source := range v.system.Sources {
			all = append(all, source.Document)
		}
	}
	return all
}

// converse derives the conversations of systems. If only one has to show the order of its sends, both do, since the
// two kinds of order differ even where nothing has changed.
func converse(ctx context.Context, versions [2]*version) (err error) {
	var found [2]*cfsm.Conversation
	for side, v := range versions {
		if v.isSystem() {
			if found[side], err = v.system.Conversation(ctx); err != nil {
				return err
			}
		}
	}
	for _, side := range sides {
		c, other := found[side], found[side.other()]
		if c == nil {
			continue
		}
		v := versions[side]
		if other != nil && other.Crossing && !c.Crossing {
			if c, err = v.system.InSendOrder().Conversation(ctx); err != nil {
				return err
			}
		}
		v.runs = c.Runs
		v.table = c.Interactions
		v.partial = c.Bound > 0 || c.InTurn
	}
	return nil
}
