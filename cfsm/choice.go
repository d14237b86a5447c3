package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// alternatives tells whether two exchanges of one state are one machine's choice between sends that do not commute.
func (p *part) alternatives(state int, first, second exchange) bool {
	if first.actor != second.actor || first.move == second.move {
		return false
	}
	d := p.deterministic[first.actor]
	local := int(p.synchronous.store.at(state)[first.actor])
	for _, e := range []exchange{first, second} {
		if kind := d.action(e.move).kind; kind == Receive || kind == Agree {
			return false
		}
	}
	return !d.commute(lts.Edge{Label: first.move, To: d.Next(local, first.move)}, lts.Edge{Label: second.move, To: d.Next(local, second.move)})
}

// told checks the receiver property for the judged machine: another's choice must not leave it waiting on one
// branch only, nor decide which of its sends is right before a message has reached it.
func (j *judge) told(can options) {
	receives, rests := make([]bool, j.graph.Len()), make([]bool, j.graph.Len())
	for s, edges := range j.graph.Edges {
		rests[s] = j.Final[j.localAt(s)]
		receives[s] = slices.ContainsFunc(edges, func(e lts.Edge) bool { return j.graph.exchanges[e.Label].receiver == j.index })
	}
	receives, rests = j.graph.CanReach(receives), j.graph.CanReach(rests)
	for _, s := range j.paths.Order {
		for _, one := range j.graph.Edges[s] {
			for _, other := range j.graph.Edges[s] {
				first, second := j.graph.exchanges[one.Label], j.graph.exchanges[other.Label]
				if first.actor == j.index || second.receiver == j.index || !j.part.alternatives(s, first, second) {
					continue
				}
				local := j.localAt(s)
				var spoilt []lts.Label
				for i, e := range j.Edges[local] {
					if first.receiver != j.index && j.action(e.Label).posts() && can.has(one.To, i) && !can.has(other.To, i) {
						spoilt = []lts.Label{e.Label}
					}
				}
				left := (first.receiver == j.index || receives[one.To]) && !receives[other.To] && !rests[other.To]
				if spoilt == nil && !left {
					continue
				}
				if v := j.report(Receiver, s, local, spoilt...); v.Machine != nil {
					for _, e := range []exchange{first, second} {
						t := j.part.deterministic[e.actor].transition(int(j.graph.store.at(s)[e.actor]), e.move)
						v.Choice = append(v.Choice, Step{j.part.machines[e.actor], t})
					}
				}
			}
		}
	}
}

// uniqueSender looks, wherever the machine receives, for a rival message that could have come first.
func (j *judge) uniqueSender(budget lts.Budget) error {
	seen := map[news]bool{}
	for _, s := range j.paths.Order {
		local := j.localAt(s)
		for _, e := range j.graph.Edges[s] {
			x := j.graph.exchanges[e.Label]
			if x.receiver != j.index {
				continue
			}
			taken := lts.Edge{Label: x.receive, To: j.localAt(e.To)}
			for _, rival := range j.Edges[local] {
				a := j.action(rival.Label)
				labels := [2]lts.Label{min(taken.Label, rival.Label), max(taken.Label, rival.Label)}
				if a.kind != Receive || a.peer == x.actor || j.commute(taken, rival) || j.seen[witness{UniqueSender, labels}] {
					continue
				}
				races, err := j.races(budget, e.To, a, seen)
				if err != nil {
					return err
				}
				if races {
					clear(seen)
					j.report(UniqueSender, s, local, labels[:]...)
				}
			}
		}
	}
	return nil
}

// news is a state of the synchronous graph, with the machines that have heard of a receive, one byte each.
type news struct {
	state int
	rival lts.Label
	heard string
}

// races tells whether, from the state after a receive, the rival's sender can offer it as its next message to the
// judged machine without having heard of that receive. With buffers it could then have been there first.
func (j *judge) races(budget lts.Budget, state int, rival action, seen map[news]bool) (bool, error) {
	if rival.peer < 0 {
		return true, nil
	}
	sender := j.part.deterministic[rival.peer]
	tell := func(heard string, machine int) string { return heard[:machine] + "\x01" + heard[machine+1:] }
	todo := []news{{state, rival.message, tell(string(make([]byte, len(j.part.machines))), j.index)}}
	for ; len(todo) > 0; todo = todo[1:] {
		n := todo[0]
		if seen[n] || n.heard[rival.peer] == 1 {
			continue
		}
		if seen[n] = true; len(seen)%1024 == 0 {
			if err := budget.Check(len(seen) * (1 + len(n.heard)/128)); err != nil {
				return false, err
			}
		}
		if slices.ContainsFunc(sender.Edges[j.graph.store.at(n.state)[rival.peer]], func(e lts.Edge) bool {
			return sender.action(e.Label).posts() && sender.action(e.Label).message == rival.message
		}) {
			return true, nil
		}
		for _, e := range j.graph.Edges[n.state] {
			x, next := j.graph.exchanges[e.Label], news{e.To, n.rival, n.heard}
			if x.actor == rival.peer && x.receiver == j.index {
				continue
			}
			if x.receiver >= 0 && n.heard[x.actor] == 1 {
				next.heard = tell(n.heard, x.receiver)
			}
			todo = append(todo, next)
		}
	}
	return false, nil
}
