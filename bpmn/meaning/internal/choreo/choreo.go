// Package choreo turns a choreography into its runs.
//
// A choreography plays the same token game as a pool, with each message of a task as one send. [Load] resolves the
// drawing, and [Choreography.Play] minimises its runs in the way that a conversation is minimised, so that the two can
// be compared. [Unenforceable] applies the standard's rules for who may start what.
package choreo

import (
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/review"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Choreography is a resolved drawing.
type Choreography struct {
	SourceMap *sourcemap.Map
	// Interactions is the table of the labels in its runs, in order.
	Interactions []cfsm.Interaction

	graph     *flow.Graph
	messaging *taskMessaging
}

// Load resolves a choreography of the document, after mending it and those that it calls. An unusable one gives a
// [bpmn.Error].
func Load(stop *halt.Point, doc *bpmn.Document, drawn *bpmn.Collaboration) (*Choreography, error) {
	source := &sourcemap.Map{
		Origin:        *names.Origin(doc.File, "choreography", &drawn.Element),
		Documentation: drawn.Documentation,
		Messages:      map[cfsm.Interaction]*sourcemap.Message{},
	}
	l := newLoader(stop, doc, &source.Log)
	graphs, err := l.load(drawn)
	if err != nil {
		return nil, err
	}
	// A task may refer to participants and flows that another choreography or a collaboration of the file declares.
	declarers := slices.Concat([]*bpmn.Collaboration{drawn}, doc.Choreographies, doc.Collaborations)
	roles := addParticipants(stop, source, doc.File, declarers)
	c := &Choreography{
		SourceMap: source,
		graph:     graphs[0],
		messaging: newTaskMessaging(doc, declarers, roles, l.globalTasks),
	}
	if err := addMessages(source, c.messaging, c.graph.Top, nil); err != nil {
		return nil, err
	}
	c.Interactions = slices.SortedFunc(maps.Keys(source.Messages), cfsm.Interaction.Compare)
	talks := func(n *flow.Node) bool { return n.Kind == bpmn.ChoreographyTask || len(c.messaging.flowsOf(n)) > 0 }
	var nodes []*flow.Node
	for _, g := range graphs {
		review.Graph(&source.Log, g, talks)
		nodes = append(nodes, g.Nodes...)
	}
	unmatchedSignals(&source.Log, nodes)
	return c, nil
}

// unmatchedSignals tells of the signals that the choreography both throws and catches, since its runs do not follow
// them.
func unmatchedSignals(log *diag.Log, nodes []*flow.Node) {
	signals := flow.MatchSignals(nodes)
	isThrown := func(t flow.SignalTrigger) bool { return len(signals[t]) > 0 }
	for _, n := range nodes {
		if !n.Throws() && slices.ContainsFunc(n.SignalTriggers(), isThrown) {
			log.About(diag.Approximation, n.Origin,
				"waits for a signal that the choreography throws. It is taken to happen at any moment.")
		}
	}
}
