// Package lookahead tells which messages or ends a token can come to next.
//
// It follows the silent moves of a net breadth first and ignores what else they need, so it is cheap and may find
// more than can happen. That suits captions and the standard's structural rules, but no verdict.
package lookahead

import (
	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// View looks ahead in one net.
type View struct {
	Net *tokennet.Net
	// Consumers lists, for each place, the moves that take from it or read it.
	Consumers [][]int
	halt      *halt.Point
}

// New returns the view of a net.
func New(stop *halt.Point, net *tokennet.Net) *View {
	return &View{Net: net, Consumers: net.Consumers(), halt: stop}
}

// Outcome is a message, or else the last step of a token, and how a token gets there silently.
type Outcome struct {
	tokennet.Action
	// Choices are the decisions on the way.
	Choices []tokennet.Action
	// Timer is the first timer, condition or signal on the way.
	Timer *flow.Node
	// Forked says that other tokens start or are awaited on the way.
	Forked bool
}

// maxMoves bounds one look ahead, which keeps all of them together linear in the size of the net.
const maxMoves = 400

// From lists the outcomes of tokens on the places, each by its shortest way.
func (v *View) From(places ...game.Place) []Outcome {
	var moves []int
	for _, p := range places {
		moves = append(moves, v.Consumers[p][:min(len(v.Consumers[p]), maxMoves)]...)
	}
	return v.Through(moves...)
}

// Through lists the outcomes that begin with one of the moves.
func (v *View) Through(moves ...int) []Outcome {
	v.halt.Check()
	type step struct {
		move int
		way  Outcome
	}
	var todo []step
	seen := map[int]bool{}
	enqueue := func(moves []int, way Outcome) {
		for _, move := range moves {
			if len(seen) == maxMoves {
				return
			}
			if !seen[move] {
				seen[move] = true
				todo = append(todo, step{move: move, way: way})
			}
		}
	}
	enqueue(moves, Outcome{})
	var found []Outcome
	for ; len(todo) > 0; todo = todo[1:] {
		move := todo[0].move
		way := v.extend(todo[0].way, move)
		next, ends := v.placesAfter(move)
		if way.IsMessage() || ends {
			found = append(found, way)
			continue
		}
		for _, p := range next {
			enqueue(v.Consumers[p], way)
		}
	}
	return found
}

// extend adds a move to a way.
func (v *View) extend(way Outcome, move int) Outcome {
	way.Action = v.Net.Action(move)
	n := way.Node
	if way.IsMessage() || n == nil {
		return way
	}
	if way.Timer == nil && n.Kind != bpmn.StartEvent && n.AwaitsEnvironment() {
		way.Timer = n
	}
	if v.Decides(move) {
		way.Choices = collect.Extended(way.Choices, way.Action)
	}
	// A gateway that only passes a token on has two places, one in and one out.
	if m := &v.Net.Moves[move]; n.Kind.IsGateway() && len(m.In)+len(m.Out) > 2 {
		way.Forked = true
	}
	return way
}

// placesAfter returns where the way goes on after a move, or that it ends at a node of the outermost process.
func (v *View) placesAfter(move int) (next []game.Place, ends bool) {
	m := &v.Net.Moves[move]
	if len(m.Out) > 0 || len(m.In) == 0 {
		return m.Out, false
	}
	n := v.Net.Action(move).Node
	if n == nil {
		return nil, false
	}
	// The last token of a sub-process lets it complete.
	nested := n.Parent != nil || n.Owner.Called
	if scope := v.Net.Home(m.In[0]); scope != 0 && nested {
		return []game.Place{v.Net.Keeper(scope)}, false
	}
	return nil, true
}

// Decides tells whether a move takes one branch of a gateway or of an activity's conditional flows.
func (v *View) Decides(move int) bool {
	a := v.Net.Action(move)
	if a.Node == nil || a.Kind != cfsm.Silent && a.Kind != cfsm.Agree {
		return false
	}
	in := v.Net.Moves[move].In
	hasRivals := len(in) == 1 && len(v.Consumers[in[0]]) > 1
	return hasRivals && (a.Node.Kind == bpmn.Exclusive || len(a.Node.OptionalFlows()) > 0)
}
