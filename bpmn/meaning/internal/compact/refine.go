package compact

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// BySteps refines a conversation by the steps that send its messages, or that receive them from a black box. It lets
// the machines that have several steps for one message run beside the conversation, and so name the step.
func BySteps(budget lts.Budget, c *cfsm.Conversation, system *cfsm.System) (*Form, error) {
	r := &refinement{conversation: c, letters: make([][]letter, len(c.Interactions))}
	for _, m := range system.Machines {
		r.addLetters(m)
	}
	runs, err := c.Runs.Flatten(budget)
	if err != nil {
		return nil, err
	}
	runs = r.withLetters(runs)
	for _, m := range system.Machines {
		if !r.tellsApart(m) {
			continue
		}
		own, err := r.automatonOf(m).Minimal(budget)
		if err != nil {
			return nil, err
		}
		if runs, err = synchronised(budget, runs, own); err != nil {
			return nil, err
		}
	}
	if runs.Len() == 0 {
		return nil, nil
	}
	runs, err = runs.Minimal(budget)
	return &Form{Runs: lts.Flat(runs), Coarse: r.coarse}, err
}

// letter is a message as one step sends it.
type letter struct {
	label   lts.Label
	machine *cfsm.Machine
	step    *cfsm.Origin
}

type refinement struct {
	conversation *cfsm.Conversation
	// letters is indexed by the conversation's labels, and coarse leads back to them.
	letters [][]letter
	coarse  []lts.Label
}

func causes(t *cfsm.Transition) bool { return t.Kind == cfsm.Send || t.Kind == cfsm.Receive && t.Open }

func (r *refinement) labelOf(m *cfsm.Machine, t *cfsm.Transition) (int, bool) {
	if t.Kind != cfsm.Send && t.Kind != cfsm.Receive {
		return 0, false
	}
	return slices.BinarySearchFunc(r.conversation.Interactions, m.Interaction(t), cfsm.Interaction.Compare)
}

func (r *refinement) addLetters(m *cfsm.Machine) {
	for _, state := range m.States {
		for _, t := range state.Out {
			message, found := r.labelOf(m, &t)
			known := func(l letter) bool { return l.step == t.Origin }
			if found && causes(&t) && !slices.ContainsFunc(r.letters[message], known) {
				r.letters[message] = append(r.letters[message], letter{lts.Label(len(r.coarse)), m, t.Origin})
				r.coarse = append(r.coarse, lts.Label(message))
			}
		}
	}
}

func (r *refinement) tellsApart(m *cfsm.Machine) bool {
	return slices.ContainsFunc(r.letters, func(letters []letter) bool {
		return len(letters) > 1 && letters[0].machine == m
	})
}

// withLetters replaces each edge by one for each letter of its message.
func (r *refinement) withLetters(a *lts.Automaton) *lts.Automaton {
	fine := &lts.Automaton{Edges: make([][]lts.Edge, a.Len()), Final: a.Final}
	for s, edges := range a.Edges {
		for _, e := range edges {
			for _, l := range r.letters[e.Label] {
				fine.AddEdge(s, l.label, e.To)
			}
		}
	}
	return fine
}

// automatonOf returns what a machine does, in letters. Where messages cross, a receipt is no step of the conversation.
func (r *refinement) automatonOf(m *cfsm.Machine) *lts.Automaton {
	a := &lts.Automaton{}
	for s, state := range m.States {
		a.AddState(state.Rest)
		for _, t := range state.Out {
			message, found := r.labelOf(m, &t)
			if !found || r.conversation.Crossing && !causes(&t) {
				a.AddEdge(s, lts.Tau, t.To)
				continue
			}
			for _, l := range r.letters[message] {
				if l.step == t.Origin || !causes(&t) {
					a.AddEdge(s, l.label, t.To)
				}
			}
		}
	}
	return a
}

// synchronised keeps the runs that a deterministic automaton can follow on its own labels.
func synchronised(budget lts.Budget, runs, own *lts.Automaton) (*lts.Automaton, error) {
	if runs.Len() == 0 {
		return runs, nil
	}
	alphabet := own.Alphabet()
	both := &lts.Automaton{}
	pairs := [][2]int{{0, 0}}
	number := map[[2]int]int{{0, 0}: 0}
	for s := 0; s < len(pairs); s++ {
		if err := budget.Check(len(pairs)); err != nil {
			return nil, err
		}
		at := pairs[s]
		both.AddState(runs.Final[at[0]] && own.Final[at[1]])
		for _, e := range runs.Edges[at[0]] {
			next := [2]int{e.To, at[1]}
			if _, shared := slices.BinarySearch(alphabet, e.Label); shared {
				next[1] = own.Next(at[1], e.Label)
			}
			if next[1] < 0 {
				continue
			}
			if _, known := number[next]; !known {
				number[next] = len(pairs)
				pairs = append(pairs, next)
			}
			both.AddEdge(s, e.Label, number[next])
		}
	}
	return both.Live(), nil
}
