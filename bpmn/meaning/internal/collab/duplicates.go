package collab

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// joinHalves joins the flows of one route that two files each draw up to the other's black box, where they have no
// name to go by. They are paired in order, and only if both files draw equally many.
func joinHalves(stop *halt.Point, log *diag.Log, flows []*MessageFlow) []*MessageFlow {
	var sent, received []*MessageFlow
	for _, f := range flows {
		stop.Check()
		namesake := func(other *MessageFlow) bool {
			return other.Ref.Doc != f.Ref.Doc && names.Same(other.Name, f.Name)
		}
		switch {
		case f.From.modelledElsewhere == f.To.modelledElsewhere:
		case f.Name != "" && slices.ContainsFunc(flows, namesake):
		case f.To.modelledElsewhere:
			sent = append(sent, f)
		default:
			received = append(received, f)
		}
	}
	if len(sent) != len(received) {
		return flows
	}
	for i, f := range sent {
		stop.Check()
		other := received[i]
		if f.Name != "" && other.Name != "" {
			continue
		}
		guessed := len(sent) > 1 && !namesAgree(f, other)
		f.To = other.To
		f.absorb(other)
		flows = collect.Remove(flows, other)
		d := log.Add(diag.Assumption, f.Origin,
			"The message flows out of %s and into %s cannot be matched by name. "+
				"By their position they are taken as one.",
			f.From.describe(), f.To.describe())
		d.AlsoAt(other.Origin)
		if guessed {
			d.Doubt("If the files mean them in another order, a pool may wait for ever. Name the flows in both.")
		}
	}
	return flows
}

// namesAgree tells whether a half that is sent and one that is received go by one name, their own or their step's.
func namesAgree(sent, received *MessageFlow) bool {
	name := cmp.Or(sent.Name, sent.From.name())
	return name != "" && names.Same(name, cmp.Or(received.Name, received.To.name()))
}

// absorb records another drawing of the flow, which may supply its name.
func (f *MessageFlow) absorb(duplicate *MessageFlow) {
	f.Name = cmp.Or(f.Name, duplicate.Name)
	f.duplicates = append(f.duplicates, duplicate)
}

// dropDuplicates removes the flows of one route that only repeat another: those that have no name of their own to tell
// them apart, and either the same ends or a border where the other has a node.
func dropDuplicates(stop *halt.Point, log *diag.Log, flows []*MessageFlow) []*MessageFlow {
	var kept, vague []*MessageFlow
	unnamedBetween := map[[2]*flow.Node]*MessageFlow{}
	for _, f := range flows {
		stop.Check()
		ends := [2]*flow.Node{f.From.Node, f.To.Node}
		switch first := unnamedBetween[ends]; {
		case f.Name == "" && first != nil && nodeEnds(f) == 2:
			first.absorb(f)
			log.Add(diag.Assumption, f.Origin,
				"The message flow from %s to %s is drawn twice. It is taken as one message, sent once.",
				f.From.describe(), f.To.describe())
		case isVague(f.From) || isVague(f.To):
			vague = append(vague, f)
		default:
			kept = append(kept, f)
			if f.Name == "" {
				unnamedBetween[ends] = f
			}
		}
	}
	// Each flow explains one vague flow at most. The more precise go first, as they may explain the vaguer in turn.
	repeated := map[*MessageFlow]bool{}
	for _, f := range collect.SortedBy(vague, func(f *MessageFlow) int { return -nodeEnds(f) }) {
		stop.Check()
		finer := collect.Filter(kept, func(other *MessageFlow) bool { return refines(other, f) })
		original := collect.Find(finer, func(other *MessageFlow) bool { return !repeated[other] })
		// Flows of one name become one message in any case.
		hasNamesake := f.Name != "" && slices.ContainsFunc(kept, func(other *MessageFlow) bool {
			return names.Same(other.Name, f.Name)
		})
		if original == nil || hasNamesake {
			kept = append(kept, f)
			continue
		}
		repeated[original] = true
		if len(finer) == 1 {
			original.absorb(f)
		}
		log.Add(diag.Assumption, f.Origin,
			"The message flow from %s to %s is taken only to repeat another. That is drawn between their steps, "+
				"such as the one from %s to %s.",
			f.From.describe(), f.To.describe(), original.From.describe(), original.To.describe())
	}
	return kept
}

// isVague tells whether an end lies on the border of a pool whose steps the file shows.
func isVague(e Endpoint) bool { return e.Node == nil && !e.Pool.BlackBox && !e.modelledElsewhere }

// nodeEnds counts the ends that are nodes.
func nodeEnds(f *MessageFlow) int {
	count := 0
	if f.From.Node != nil {
		count++
	}
	if f.To.Node != nil {
		count++
	}
	return count
}

// refines tells whether a flow says all that a vague one does, and more. A vague flow "Order" is refined by one to an
// event "Order".
func refines(finer, vague *MessageFlow) bool {
	agrees := func(fine, rough Endpoint) bool { return rough.Node == nil || rough.Node == fine.Node }
	if nodeEnds(finer) <= nodeEnds(vague) || !agrees(finer.From, vague.From) || !agrees(finer.To, vague.To) {
		return false
	}
	if vague.Name == "" {
		return true
	}
	return names.Same(vague.Name, finer.From.name()) || names.Same(vague.Name, finer.To.name())
}
