package meaning

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Choreographies lists the choreographies of a file that stand by themselves: those that no other calls, and of
// these the ones with tasks, if any has.
func Choreographies(doc *bpmn.Document) []*bpmn.Collaboration {
	called := map[string]bool{}
	for _, c := range doc.Choreographies {
		for n := range c.AllNodes {
			if callee := calledBy(doc, n); callee != nil && callee != c {
				called[callee.ID] = true
			}
		}
	}
	found := doc.Choreographies
	for _, unwanted := range []func(*bpmn.Collaboration) bool{
		func(c *bpmn.Collaboration) bool { return len(c.Nodes) == 0 },
		func(c *bpmn.Collaboration) bool { return called[c.ID] },
		func(c *bpmn.Collaboration) bool {
			return !slices.ContainsFunc(c.Nodes, func(n *bpmn.Node) bool { return n.Kind.HasBands() })
		},
	} {
		if rest := slices.DeleteFunc(slices.Clone(found), unwanted); len(rest) > 0 {
			found = rest
		}
	}
	return found
}

// calledBy finds the choreography that a node runs. Eclipse keeps the content of a collapsed sub-choreography in a
// choreography of the same name.
func calledBy(doc *bpmn.Document, n *bpmn.Node) *bpmn.Collaboration {
	for _, c := range doc.Choreographies {
		if c.ID == n.Calls || n.Kind == bpmn.SubChoreography && len(n.Nodes) == 0 && n.Name != "" && Key(n.Name) == Key(c.Name) {
			return c
		}
	}
	return nil
}

// Performance is a choreography with its runs.
type Performance struct {
	Cast
	// Interactions is the table of the labels in Runs, in order.
	Interactions []cfsm.Interaction
	// Runs holds the runs that can be completed or go on for ever.
	Runs *lts.Nested
	// Stuck lists where tokens can be left for good, after StuckRun.
	Stuck    []*cfsm.Origin
	StuckRun []cfsm.Interaction

	chart   *chart
	stage   *stage
	net     *builder
	options cfsm.Options
}

// Perform plays a choreography of the document, after mending it. An unusable one gives a [bpmn.Error]. If a limit
// is reached, the error comes with a performance that has its Cast alone.
func Perform(ctx context.Context, doc *bpmn.Document, c *bpmn.Collaboration, options cfsm.Options) (*Performance, error) {
	p := &Performance{options: options, stage: &stage{
		roles: map[string]cfsm.Role{}, flows: map[string]*bpmn.Flow{}, tasks: map[string]*bpmn.Collaboration{},
		spelling: map[cfsm.Interaction]cfsm.Label{}, nameless: unique{},
	}}
	p.Origin, p.Documentation = *originOf(doc.File, "choreography", &c.Element), c.Documentation
	p.chart = newChart(doc, &c.Element, &c.Graph)
	drawn := map[*node][]string{}
	for _, n := range p.chart.all {
		drawn[n] = n.MessageFlows
	}
	charts, err := map[string]*chart{c.ID: p.chart}, doc.Mend(c)
	for _, n := range p.chart.all {
		if len(drawn[n]) == 1 && len(n.MessageFlows) == 2 && n.MessageFlows[1] == drawn[n][0] {
			p.remark(Approximation, n.origin, "%s has only a message to its initiator. That is taken as the reply to a request that is not drawn; if it is not, change the initiator.", Describe(n.origin))
		}
	}
	used := p.chart.resolveCalls(&p.Cast, func(n *node) *chart {
		callee := calledBy(doc, n.Node)
		switch {
		case callee == nil:
			return nil
		case len(callee.Nodes) == 0 && n.Calls != "":
			p.stage.tasks[callee.ID], err = callee, cmp.Or(err, doc.Mend(callee))
			return nil
		case charts[callee.ID] == nil:
			charts[callee.ID], err = newChart(doc, &callee.Element, &callee.Graph), cmp.Or(err, doc.Mend(callee))
		}
		if n.Calls == "" {
			p.remark(Assumption, n.origin, "%s is empty. The choreography of the same name is taken as its content.", Describe(n.origin))
		}
		return charts[callee.ID]
	})
	if err != nil {
		return nil, err
	}
	p.castParties(doc, c)
	p.Messages = map[cfsm.Interaction]*Message{}
	if err := p.castMessages(p.chart.top, nil); err != nil {
		return nil, err
	}
	p.Interactions = slices.SortedFunc(maps.Keys(p.Messages), cfsm.Interaction.Compare)
	for _, chart := range used {
		chart.review(&p.Cast, func(n *node) bool { return n.Kind == bpmn.ChoreographyTask })
	}
	p.Remarks = slices.DeleteFunc(p.Remarks, func(r Remark) bool {
		n := p.chart.byID[r.At[0].ID]
		return n != nil && n.rank > 0 && len(p.stage.flowsOf(n)) > 0 && n.Calls != "" && r.Rule == Approximation && !n.Loop.Multiple()
	})
	budget := lts.NewBudget(ctx, options.MaxStates)
	if err = p.run(budget, usual(options)); errors.Is(err, lts.ErrEntangled) {
		err = p.run(budget, manner{haste: game.Decisions})
	}
	return p, err
}

func (p *Performance) label(a act) lts.Label {
	n, _ := slices.BinarySearchFunc(p.Interactions, a.message, cfsm.Interaction.Compare)
	return lts.Label(n)
}

// relabel labels a graph with brackets and with what number gives for each message.
func relabel(b *builder, graph *game.Graph, number func(act) lts.Label) *lts.Automaton {
	return graph.Relabel(func(l lts.Label) lts.Label {
		switch a := b.acts[b.Moves[l].Tag]; a.kind {
		case cfsm.Send:
			return number(a)
		case cfsm.Mark:
			return a.bracket
		default:
			return lts.Tau
		}
	})
}

func (p *Performance) run(budget lts.Budget, how manner) error {
	net, graph, err := play(budget, p.chart, p.stage, how)
	if err != nil {
		return err
	}
	runs := relabel(net, graph, p.label)
	if p.Runs, err = nest(budget, runs); err != nil {
		return err
	}
	p.net = net
	net.review(&p.Cast, graph)
	paths := runs.ShortestPaths()
	for _, s := range paths.Order {
		if len(runs.Edges[s]) > 0 || runs.Final[s] || s == graph.Cut {
			continue
		}
		for _, place := range graph.Markings[s] {
			if n := net.stands[place]; n != nil {
				p.Stuck = appendNew(p.Stuck, n.origin)
			}
		}
		for _, l := range paths.To(s) {
			if l >= 0 {
				p.StuckRun = append(p.StuckRun, p.Interactions[l])
			}
		}
		break
	}
	return nil
}

// nest trims and minimises runs as a conversation is, so that the two can be compared.
func nest(budget lts.Budget, runs *lts.Automaton) (*lts.Nested, error) {
	minimal, err := runs.Live().Minimal(budget)
	if err != nil {
		return nil, err
	}
	for s, edges := range minimal.Edges {
		minimal.Final[s] = minimal.Final[s] || len(edges) == 0
	}
	if minimal, err = minimal.Minimal(budget); err != nil {
		return nil, err
	}
	return minimal.Nest(budget)
}

// Commitments is for a choreography what [cfsm.System.Commitments] is for machines.
func (p *Performance) Commitments(ctx context.Context) (*lts.Automaton, error) {
	budget := lts.NewBudget(ctx, p.options.MaxStates)
	net, graph, err := play(budget, p.chart, p.stage, manner{haste: game.Steps})
	if err != nil {
		return nil, err
	}
	return relabel(net, graph, p.label).Live().Undecided(budget)
}

// Cue is one message of one task.
type Cue struct {
	cfsm.Interaction
	Task, Flow string
}

// Cues returns the runs with a label for each message of each task, so that a reader can step through the diagram.
func (p *Performance) Cues(ctx context.Context) (*lts.Nested, []Cue, error) {
	budget := lts.NewBudget(ctx, p.options.MaxStates)
	net, graph, err := play(budget, p.chart, p.stage, p.net.manner)
	if err != nil {
		return nil, nil, err
	}
	var cues []Cue
	number := map[Cue]lts.Label{}
	runs, err := nest(budget, relabel(net, graph, func(a act) lts.Label {
		cue := Cue{a.message, a.node.ID, a.flow}
		if _, known := number[cue]; !known {
			number[cue], cues = lts.Label(len(cues)), append(cues, cue)
		}
		return number[cue]
	}))
	return runs, cues, err
}
