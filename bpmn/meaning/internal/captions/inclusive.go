package captions

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/lookahead"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// selection is a node that takes some of its flows, with the outcomes of each flow out of it.
type selection struct {
	node     *flow.Node
	outcomes [][]lookahead.Outcome
}

func (x *Index) addSelections(view *lookahead.View) {
	placesAt := map[*flow.Node][]game.Place{}
	var selecting []*flow.Node
	for place, n := range view.Net.NodeAt {
		if n != nil && placesAt[n] == nil && len(n.OptionalFlows()) > 0 {
			selecting = append(selecting, n)
		}
		placesAt[n] = append(placesAt[n], game.Place(place))
	}
	for _, n := range selecting {
		s := &selection{node: n, outcomes: make([][]lookahead.Outcome, len(n.Out))}
		for i, f := range n.Out {
			// A node's first place is the one before it, or before one input of a join.
			if f.To == nil || placesAt[f.To] == nil {
				continue
			}
			s.outcomes[i] = view.From(placesAt[f.To][0])
			for _, o := range s.outcomes[i] {
				if o.IsMessage() {
					x.selections[o.Message] = collect.AppendNew(x.selections[o.Message], s)
				}
			}
		}
	}
}

// flowTo returns the one flow after which any of the messages can come first, or nil.
func (s *selection) flowTo(messages []cfsm.Interaction) *flow.SequenceFlow {
	var found *flow.SequenceFlow
	for i, outcomes := range s.outcomes {
		if !slices.ContainsFunc(outcomes, func(o lookahead.Outcome) bool { return isOneOf(o, messages) }) {
			continue
		}
		if found != nil {
			return nil
		}
		found = s.node.Out[i]
	}
	return found
}

// selectionFor finds the one selection that has a flow of its own for each branch, and returns those flows.
func selectionFor(x *Index, firsts [][]cfsm.Interaction) (found *selection, flows []*flow.SequenceFlow) {
	for _, s := range filedUnder(x.selections, firsts) {
		var own []*flow.SequenceFlow
		for _, first := range firsts {
			own = collect.AppendNew(own, s.flowTo(first))
		}
		if len(own) < len(firsts) || slices.Contains(own, nil) {
			continue
		}
		if found != nil {
			return nil, nil
		}
		found, flows = s, own
	}
	return found, flows
}

// captionInclusive gives the inclusive splits the question, the labels and the default flow of their source.
func captionInclusive(x *Index, s *skeleton.Skeleton) {
	for _, v := range collect.Filter(s.Vertices(), (*skeleton.Vertex).IsInclusiveSplit) {
		source, flows := selectionFor(x, firstMessages(v))
		if source == nil {
			continue
		}
		if source.node.Kind.IsGateway() {
			adopt(v, source.node)
		}
		for i, f := range flows {
			v.Out[i].Label = f.Answer()
		}
		if fallback := source.defaultFlow(); fallback != nil && source.leadsToAlternative(fallback, v) {
			if a := v.AdoptAlternative(); a != nil {
				a.Label = fallback.Answer()
			}
		}
	}
}

func (s *selection) defaultFlow() *flow.SequenceFlow {
	at := slices.IndexFunc(s.node.Out, func(f *flow.SequenceFlow) bool { return f.ID == s.node.Default })
	if at < 0 {
		return nil
	}
	return s.node.Out[at]
}

// leadsToAlternative tells whether the flow stands for what can happen instead of a split.
func (s *selection) leadsToAlternative(f *flow.SequenceFlow, split *skeleton.Vertex) bool {
	outcomes := s.outcomes[slices.Index(s.node.Out, f)]
	return collect.All(split.In[0].From.Out, func(a *skeleton.Arc) bool {
		first, _ := a.First()
		follows := func(message cfsm.Interaction) bool { return leadsTo(outcomes, message) }
		return a.To == split || collect.All(first, follows)
	})
}

// captionOptional labels a choice between one branch of a selection and nothing, and reports whether it is one.
func captionOptional(x *Index, v *skeleton.Vertex) bool {
	skipped := slices.IndexFunc(v.Out, (*skeleton.Arc).IsEmpty)
	if len(v.Out) != 2 || skipped < 0 || v.In[0].From.Op != gmst.Fork {
		return false
	}
	taken := v.Out[1-skipped]
	first, _ := taken.First()
	source, flows := selectionFor(x, [][]cfsm.Interaction{first})
	if source == nil || !slices.Contains(source.node.OptionalFlows(), flows[0]) {
		return false
	}
	taken.Label = flows[0].Answer()
	return true
}
