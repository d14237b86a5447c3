package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/internal/mdd"
	"github.com/bpmnchor/bpmnchor/cfsm/internal/network"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// checkUniqueSender is [checker.checkUniqueSender] on sets.
func (c *setChecker) checkUniqueSender(budget lts.Budget) error {
	if c.deterministic != nil {
		c.rivals = c.rivalReceives()
	}
	for _, s := range c.rivals {
		pair := []*netMove{s.receive, s.other}
		slices.SortFunc(pair, func(a, b *netMove) int { return int(a.id - b.id) })
		known := c.seen[witness{condition: UniqueSender, labels: [2]lts.Label{pair[0].id, pair[1].id}}]
		if known || c.count[UniqueSender] == maxViolations {
			continue
		}
		run, races, err := c.race(budget, s)
		switch {
		case err != nil:
			return err
		case !races:
		case c.deterministic != nil || c.alone.confirms(c.ownMoves(run), s):
			c.add(UniqueSender, run, pair...)
		default:
			c.owner.undecided = true
		}
	}
	return nil
}

// rivalReceives lists the awaited messages that some state of a view without threads offers beside a rival.
func (c *setChecker) rivalReceives() (rivals []suspect) {
	moves := map[lts.Label]*netMove{}
	for m := range allMoves(c.owner.views[c.machine : c.machine+1]) {
		moves[m.id] = m
	}
	for _, edges := range c.Edges {
		for _, taken := range edges {
			for _, rival := range edges {
				s := suspect{receive: moves[taken.Label], other: moves[rival.Label]}
				fromAnother := s.receive.awaits() && s.other.kind == Receive && s.other.peer != s.receive.peer
				if fromAnother && !c.commute(taken, rival) && !slices.Contains(rivals, s) {
					rivals = append(rivals, s)
				}
			}
		}
	}
	return rivals
}

func (c *setChecker) ownMoves(run []link) (moves []*netMove) {
	for _, l := range run {
		if m := l.of(c.machine); m != nil {
			moves = append(moves, m)
		}
	}
	return moves
}

// race is [checker.races] for all states at once. It gives each machine a component that says whether it is informed,
// and lets one occurrence of the receive inform its machine. It returns the run up to that.
func (c *setChecker) race(budget lts.Budget, s suspect) (run []link, races bool, err error) {
	y := c.space
	flag := func(machine, from, to int) mdd.Effect {
		return mdd.Effect{Variable: len(y.network.Final) + machine, Steps: []mdd.Step{{From: from, To: to}}}
	}
	n := network.Network{Final: slices.Concat(y.network.Final, slices.Repeat([][]bool{{true, true}}, len(y.nets)))}
	var links []link
	starts := map[int]bool{}
	add := func(move int, effects []mdd.Effect, flags ...mdd.Effect) {
		links = append(links, y.links[move])
		n.Moves = append(n.Moves, network.Move{Effects: slices.Concat(effects, flags)})
	}
	for move, l := range y.links {
		effects := y.network.Moves[move].Effects
		if l.receive == nil {
			add(move, effects)
			continue
		}
		receiver := l.receive.machine
		if l.receive.id == s.receive.id {
			starts[len(links)] = true
			add(move, c.whereRivalled(effects, s), flag(c.machine, 0, 1))
		}
		if l.machine == s.other.peer && receiver == c.machine {
			add(move, effects, flag(c.machine, 0, 0)) // later, the rival would queue behind this message
			continue
		}
		add(move, effects, flag(l.machine, 0, 0))
		if receiver != s.other.peer {
			informs := flag(receiver, 0, 1)
			informs.Steps = append(informs.Steps, mdd.Step{From: 1, To: 1})
			add(move, effects, flag(l.machine, 1, 1), informs)
		}
	}
	states := network.Search(n, budget.Check)
	goal := states.Offering(states.Reached, states.Events(flag(c.machine, 1, 1)))
	if s.other.peer >= 0 { // an open message can come at any time
		var sends []*mdd.Event
		for m := range allMoves(y.nets[s.other.peer : s.other.peer+1]) {
			if m.posts() && m.message == s.other.message {
				sends = append(sends, states.Events(y.own(m)...)...)
			}
		}
		goal = states.Offering(goal, sends)
	}
	taken, end := states.Run(goal)
	for _, t := range taken {
		if starts[t.Move] {
			break
		}
		if !links[t.Move].isHidden() {
			run = append(run, links[t.Move])
		}
	}
	return run, end != nil, states.Err()
}

// whereRivalled keeps an exchange to the states of a view without threads in which the receive rules out its rival.
func (c *setChecker) whereRivalled(effects []mdd.Effect, s suspect) []mdd.Effect {
	if c.deterministic == nil {
		return effects
	}
	effects = slices.Clone(effects)
	isOwn := func(e mdd.Effect) bool { return e.Variable == c.space.first[c.machine] }
	own := &effects[slices.IndexFunc(effects, isOwn)]
	own.Steps = slices.DeleteFunc(slices.Clone(own.Steps), func(step mdd.Step) bool {
		rival := c.edge(step.From, s.other.id)
		return rival.To < 0 || c.commute(c.edge(step.From, s.receive.id), rival)
	})
	return effects
}
