package generate

import (
	"cmp"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/choreo"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/compact"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst"
	"github.com/bpmnchor/bpmnchor/petri"
)

// part is one role's share of a choreography, on its way to being a process.
type part struct {
	*skeleton.Skeleton
	role cfsm.Role
	// passive says that messages start the process, and onDemand that it may never start, or start again.
	passive, onDemand bool
	// several says that each instance of a multi-instance task has an instance of the process to itself.
	several bool
}

// partSkeleton finds the shape of a role's process: by synthesis or, if it is to be plain, state by state.
func partSkeleton(stop *halt.Point, budget lts.Budget, projection *Projection, role cfsm.Role) (*part, error) {
	interactions := projection.Interactions
	own, err := choreo.Part(budget, projection.Runs, interactions, role)
	if err != nil {
		return nil, err
	}
	plain := slices.Contains(projection.Plain, role)
	if plain {
		flat, err := own.Flatten(budget)
		if err != nil {
			return nil, err
		}
		own = lts.Flat(flat)
	}

	first, mayStayOut, _ := own.After(nil)
	received := func(l lts.Label) bool { return interactions[l].From != role }
	receivesFirst := len(first) > 0 && collect.All(first, received)
	p := &part{role: role, onDemand: mayStayOut || mayEndOrGoOn(own.Automaton)}
	// A pool that must take part and loops back to its beginning is clearer with that loop drawn.
	p.passive = receivesFirst && (p.onDemand || len(own.Reverse()[0]) == 0)
	if err := p.cutToOneInstance(budget, own); err != nil {
		return nil, err
	}

	form := &compact.Form{Runs: own}
	if plain {
		form.Net = stateMachine(own.Automaton)
	} else if form, err = p.synthesise(budget, projection, own); err != nil {
		return nil, err
	}
	p.Skeleton, err = skeleton.FromForm(stop, budget, form, interactions)
	return p, err
}

func (p *part) cutToOneInstance(budget lts.Budget, own *lts.Nested) (err error) {
	if p.passive {
		own.Automaton, err = choreo.OneInstance(budget, own.Automaton)
	}
	return err
}

// synthesise finds a compact form in which each inclusive choice is the role's own.
func (p *part) synthesise(budget lts.Budget, projection *Projection, own *lts.Nested) (*compact.Form, error) {
	form, err := compact.Best(budget, own,
		func(budget lts.Budget) (*compact.Form, error) { return p.byTasks(budget, projection) },
		func(budget lts.Budget) (*compact.Form, error) { return byRounds(budget, projection, own) },
	)
	if err != nil {
		return nil, err
	}
	received := func(l lts.Label) bool {
		original := form.Original(l)
		return original != lts.Tau && projection.Interactions[original].From != p.role
	}
	if form.Runs == own || !guesses(form.Runs, received) {
		return form, nil
	}
	net, err := petri.Synthesise(budget, own)
	return &compact.Form{Runs: own, Net: net}, err
}

// byTasks returns the role's part with a label for each message of each task.
func (p *part) byTasks(budget lts.Budget, projection *Projection) (*compact.Form, error) {
	if projection.ByTasks == nil {
		return nil, nil
	}
	whole, err := projection.ByTasks()
	if err != nil {
		return nil, err
	}
	form := &compact.Form{Coarse: whole.Coarse}
	messages := form.Table(projection.Interactions)
	if form.Runs, err = choreo.Part(budget, whole.Runs, messages, p.role); err != nil {
		return nil, err
	}
	return form, p.cutToOneInstance(budget, form.Runs)
}

// byRounds returns a part with the joins that end the rounds of the choreography's loops.
func byRounds(budget lts.Budget, projection *Projection, own *lts.Nested) (*compact.Form, error) {
	if projection.NewNet == nil {
		return nil, nil
	}
	c := &cfsm.Conversation{Interactions: projection.Interactions, Runs: own}
	return compact.ByRounds(budget, c, []compact.Source{{Net: projection.NewNet()}})
}

// guesses tells whether a branch of an inclusive block can begin with a receipt.
func guesses(runs *lts.Nested, received func(lts.Label) bool) bool {
	for label, branches := range runs.Blocks {
		for _, branch := range branches {
			first, _, _ := branch.After(nil)
			if runs.Shapes[label].Some && slices.ContainsFunc(first, received) || guesses(branch, received) {
				return true
			}
		}
	}
	return false
}

func mayEndOrGoOn(a *lts.Automaton) bool {
	for s, edges := range a.Edges {
		if a.Final[s] && len(edges) > 0 {
			return true
		}
	}
	return false
}

// stateMachine is the net with a place for each state, and one token.
func stateMachine(a *lts.Automaton) *petri.Net {
	net := &petri.Net{Places: a.Len()}
	for s, edges := range a.Edges {
		from := []petri.Place{petri.Place(s)}
		for _, e := range edges {
			to := []petri.Place{petri.Place(e.To)}
			net.Transitions = append(net.Transitions, petri.Transition{Label: e.Label, In: from, Out: to})
		}
		if a.Final[s] {
			net.Transitions = append(net.Transitions, petri.Transition{Label: lts.Tau, In: from})
		}
	}
	return net
}

// drawAsProcess turns the choreography's tasks into send tasks and catch events, with gateways and starts to suit.
func (p *part) drawAsProcess(source *sourcemap.Map) {
	p.several = p.hasSeveralInstances(source)
	for _, v := range p.Vertices() {
		switch v.Op {
		case gmst.Choice:
			p.drawChoice(v)
		case gmst.Message:
			p.drawMessage(v.Node, v.Messages[0], source)
		default:
		}
	}
	p.straighten()
}

// hasSeveralInstances tells whether the role is declared to be multi-instance, or is started by such a task.
func (p *part) hasSeveralInstances(source *sourcemap.Map) bool {
	first, _ := p.Start.Out[0].First()
	isMarked := func(i cfsm.Interaction) bool { return source.Message(i).Loop.Multiple() }
	return isMultiple(source, p.role) || p.passive && slices.ContainsFunc(first, isMarked)
}

func isMultiple(source *sourcemap.Map, role cfsm.Role) bool {
	return slices.ContainsFunc(source.Participants, func(p *sourcemap.Participant) bool {
		return p.Role == role && p.Multiple
	})
}

func (p *part) drawMessage(n *bpmn.Node, i cfsm.Interaction, source *sourcemap.Map) {
	drawn := source.Message(i)
	n.Name = string(i.Label)
	if !p.several {
		n.Loop = drawn.Loop
	}
	switch {
	case i.From == p.role:
		n.Kind = bpmn.SendTask
		n.Name = cmp.Or(drawn.Task, n.Name)
		n.Documentation = drawn.Documentation
	case n.Loop != bpmn.NoLoop:
		n.Kind = bpmn.ReceiveTask // an event can have no marker
	default:
		n.Kind = bpmn.CatchEvent
		n.Triggers = []bpmn.Trigger{{Kind: bpmn.OnMessage}}
	}
}
