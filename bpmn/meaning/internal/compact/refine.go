package compact

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// Source is a token net that takes part in a conversation. Refining may change it.
type Source struct {
	Net *tokennet.Net
	// Restarts says that the net may rest at its start, and may start again when it has ended.
	Restarts bool
}

// BySteps refines a conversation by the steps that send its messages, or that receive them from a black box. The nets
// that have several steps for one message run beside the conversation, and so name the step.
func BySteps(budget lts.Budget, c *cfsm.Conversation, sources []Source) (*Form, error) {
	return refine(budget, c, sources, nil)
}

// ByRounds is BySteps, and also shows the joins of the first net that has one in a loop. Without them nothing tells
// where one round of "(a | b) again" ends and the next begins.
func ByRounds(budget lts.Budget, c *cfsm.Conversation, sources []Source) (*Form, error) {
	for _, source := range sources {
		if joins := joinsInLoops(source.Net); len(joins) > 0 {
			return refine(budget, c, sources, map[*tokennet.Net][]int{source.Net: joins})
		}
	}
	return nil, nil
}

// joinsInLoops lists the moves of joining gateways that a token can come back to.
func joinsInLoops(net *tokennet.Net) (joins []int) {
	consumers := net.Consumers()
	follows := &lts.Automaton{}
	for i, m := range net.Moves {
		follows.AddState(false)
		for _, p := range m.Out {
			for _, next := range consumers[p] {
				follows.AddEdge(i, lts.Tau, next)
			}
		}
	}
	for i, returns := range follows.OnCycle() {
		if n := net.Action(i).Node; returns && n != nil && n.IsJoin() && len(net.Moves[i].In) > 1 {
			joins = append(joins, i)
		}
	}
	return joins
}

func refine(budget lts.Budget, c *cfsm.Conversation, sources []Source, joins map[*tokennet.Net][]int) (*Form, error) {
	r := &refinement{conversation: c, used: c.Runs.Labels(), letters: make([][]letter, len(c.Interactions))}
	for _, source := range sources {
		r.addLetters(source.Net)
	}
	sources = slices.DeleteFunc(slices.Clone(sources), func(s Source) bool {
		return !r.tellsApart(s.Net) && joins[s.Net] == nil
	})
	if len(sources) == 0 {
		return nil, nil
	}
	runs, err := c.Runs.Flatten(budget)
	if err != nil {
		return nil, err
	}
	runs = r.withLetters(runs)
	for _, source := range sources {
		known := len(r.coarse)
		own, err := r.automatonOf(budget, source, joins[source.Net])
		if err != nil {
			return nil, err
		}
		// The conversation lets a join happen at any time.
		for s := range runs.Edges {
			for join := known; join < len(r.coarse); join++ {
				runs.AddEdge(s, lts.Label(join), s)
			}
		}
		if runs, err = synchronised(budget, runs, own); err != nil || runs.Len() == 0 {
			return nil, err
		}
	}
	runs, err = runs.Minimal(budget)
	return &Form{Runs: lts.Flat(runs), Coarse: r.coarse}, err
}

// letter is a message as one step sends it.
type letter struct {
	label lts.Label
	net   *tokennet.Net
	step  *cfsm.Origin
}

type refinement struct {
	conversation *cfsm.Conversation
	used         []lts.Label
	// letters is indexed by the conversation's labels, and coarse leads back to them.
	letters [][]letter
	coarse  []lts.Label
}

func causes(a tokennet.Action) bool { return a.Kind == cfsm.Send || a.Kind == cfsm.Receive && a.Open }

// labelOf finds the message of an action, if the conversation has it.
func (r *refinement) labelOf(a tokennet.Action) (label int, found bool) {
	label, found = slices.BinarySearchFunc(r.conversation.Interactions, a.Message, cfsm.Interaction.Compare)
	_, occurs := slices.BinarySearch(r.used, lts.Label(label))
	return label, a.IsMessage() && found && occurs
}

// fresh returns a new label that stands for an original one.
func (r *refinement) fresh(original lts.Label) lts.Label {
	r.coarse = append(r.coarse, original)
	return lts.Label(len(r.coarse) - 1)
}

func (r *refinement) addLetters(net *tokennet.Net) {
	for i := range net.Moves {
		a := net.Action(i)
		message, found := r.labelOf(a)
		known := func(l letter) bool { return l.step == a.Node.Origin }
		if found && causes(a) && !slices.ContainsFunc(r.letters[message], known) {
			r.letters[message] = append(r.letters[message], letter{r.fresh(lts.Label(message)), net, a.Node.Origin})
		}
	}
}

func (r *refinement) tellsApart(net *tokennet.Net) bool {
	return slices.ContainsFunc(r.letters, func(letters []letter) bool {
		return len(letters) > 1 && letters[0].net == net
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

// automatonOf returns the minimal automaton of a net, in letters and with a fresh label for each of the joins.
func (r *refinement) automatonOf(budget lts.Budget, source Source, joins []int) (*lts.Automaton, error) {
	net := source.Net
	labels := make([][]lts.Label, len(net.Moves))
	for i := range net.Moves {
		labels[i] = r.lettersOf(net.Action(i))
	}
	for _, i := range joins {
		net.Moves[i].Kept = true
		labels[i] = []lts.Label{r.fresh(lts.Tau)}
	}
	graph, err := net.Play(budget, net.Start, game.ReduceDecisions)
	if err != nil {
		return nil, err
	}
	a := &lts.Automaton{}
	for s, edges := range graph.Edges {
		a.AddState(graph.Final[s] || s == 0 && source.Restarts)
		if graph.Final[s] && source.Restarts {
			a.AddEdge(s, lts.Tau, 0)
		}
		for _, e := range edges {
			for _, label := range labels[e.Label] {
				a.AddEdge(s, label, e.To)
			}
		}
	}
	return a.Minimal(budget)
}

// lettersOf lists the labels that an action may have. Where messages cross, a receipt is no step of the conversation.
func (r *refinement) lettersOf(a tokennet.Action) (labels []lts.Label) {
	message, found := r.labelOf(a)
	if !found || r.conversation.Crossing && !causes(a) {
		return []lts.Label{lts.Tau}
	}
	for _, l := range r.letters[message] {
		if l.step == a.Node.Origin || !causes(a) {
			labels = append(labels, l.label)
		}
	}
	return labels
}

// synchronised keeps the runs that a deterministic automaton can follow on its own labels.
func synchronised(budget lts.Budget, runs, own *lts.Automaton) (*lts.Automaton, error) {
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
