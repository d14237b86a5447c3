package meaning

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// outlook tells what a token can come to next, by the shape of a net alone.
type outlook struct {
	*builder
	takers [][]int
}

// outcome is a message, or else the node at which a token ends, and how a token gets there silently.
type outcome struct {
	act act
	// choices are the labelled or named decisions on the way.
	choices []act
	// timer is the first timer or condition on the way.
	timer *node
	// forked says that other tokens start or are awaited on the way.
	forked bool
}

func newOutlook(b *builder) *outlook { return &outlook{b, b.Takers()} }

func (v *outlook) act(move int) act { return v.acts[v.Moves[move].Tag] }

// maxOutlook bounds one look ahead, which keeps all of them linear in the size of the net.
const maxOutlook = 400

// ahead lists the outcomes of tokens on the places, each by its shortest way.
func (v *outlook) ahead(from ...game.Place) []outcome {
	var moves []int
	for _, p := range from {
		moves = append(moves, v.takers[p]...)
	}
	return v.after(moves...)
}

// after lists the outcomes that begin with one of the moves.
func (v *outlook) after(moves ...int) (found []outcome) {
	type step struct {
		move int
		way  outcome
	}
	todo, seen := make([]step, len(moves)), map[int]bool{}
	for i, move := range moves {
		todo[i].move = move
	}
	for ; len(todo) > 0 && len(seen) < maxOutlook; todo = todo[1:] {
		i, way := todo[0].move, todo[0].way
		if seen[i] {
			continue
		}
		seen[i], way.act = true, v.act(i)
		move, n := &v.Moves[i], way.act.node
		if way.act.kind == cfsm.Send || way.act.kind == cfsm.Receive {
			found = append(found, way)
			continue
		}
		if n != nil && way.timer == nil && n.Kind != bpmn.StartEvent && n.waits() {
			way.timer = n
		}
		if n != nil && v.decides(i) {
			way.choices = append(slices.Clip(way.choices), way.act)
		}
		way.forked = way.forked || n != nil && n.Kind.IsGateway() && len(move.In)+len(move.Out) > 2
		next := move.Out
		// The last token of a sub-process lets it complete.
		if len(next) == 0 && n != nil && len(move.In) > 0 {
			if scope := v.Home(move.In[0]); scope != 0 && (n.parent != nil || n.chart.called) {
				next = places(v.Keeper(scope))
			} else {
				found = append(found, way)
			}
		}
		for _, p := range next {
			for _, taker := range v.takers[p] {
				todo = append(todo, step{taker, way})
			}
		}
	}
	return found
}

// waits tells whether an event stands for time passing or the world changing.
func (n *node) waits() bool {
	return n.Has(bpmn.OnTimer) || n.Has(bpmn.OnCondition) || n.Has(bpmn.OnSignal) && !n.throws()
}

// decides tells whether a move takes one branch of a gateway or of an activity's conditional flows.
func (v *outlook) decides(move int) bool {
	a, in := v.act(move), v.Moves[move].In
	if a.kind != cfsm.Silent && a.kind != cfsm.Agree || a.node == nil || len(in) != 1 {
		return false
	}
	return len(v.takers[in[0]]) > 1 && (a.node.Kind == bpmn.Exclusive || len(a.node.optional()) > 0)
}
