package cfsm

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// split parts the system into groups of machines that share a channel, a message or a signal.
func (s *System) split(budget lts.Budget, interactions []Interaction) ([]*group, error) {
	links, err := s.links(budget)
	if err != nil {
		return nil, err
	}
	component, count := links.Components()
	members := make([][]*Machine, count)
	for p, m := range s.Machines {
		members[component[p]] = append(members[component[p]], m)
	}
	number := numbering(interactions)
	groups := make([]*group, count)
	for i, machines := range members {
		if groups[i], err = compileWithin(budget, machines, number); err != nil {
			return nil, err
		}
	}
	return groups, nil
}

// links is an undirected graph with a state for each machine, which joins those that must be analysed together.
func (s *System) links(budget lts.Budget) (*lts.Automaton, error) {
	links := &lts.Automaton{}
	for range s.Machines {
		links.AddState(false)
	}
	linked := map[[2]int]bool{}
	link := func(p, q int) {
		if !linked[[2]int{p, q}] {
			linked[[2]int{p, q}] = true
			links.AddEdge(p, 0, q)
			links.AddEdge(q, 0, p)
		}
	}
	byRole := roleIndex(s.Machines)
	lastUser := map[Interaction]int{}
	lastSignaller := map[Label]int{}
	cut := s.cutMachines()
	for p, m := range s.Machines {
		for _, t := range m.transitions {
			if err := budget.Check(0); err != nil {
				return nil, err
			}
			if t.Kind == Silent || t.Kind == Mark {
				continue
			}
			if t.Kind == Catch {
				for _, q := range cut {
					link(p, q) // beyond a Cut state it may throw anything
				}
			}
			if t.Kind == Throw || t.Kind == Catch {
				if q, used := lastSignaller[t.Label]; used {
					link(p, q)
				}
				lastSignaller[t.Label] = p
				continue
			}
			if !t.Open {
				link(p, byRole[t.Peer])
			}
			// An open message has no channel, but it still belongs to one group: conversations can only be
			// interleaved if they share no label.
			if q, used := lastUser[m.Interaction(t)]; used {
				link(p, q)
			}
			lastUser[m.Interaction(t)] = p
		}
	}
	return links, nil
}

// cutMachines lists the machines that have a Cut state.
func (s *System) cutMachines() (cut []int) {
	for p, m := range s.Machines {
		if slices.ContainsFunc(m.States, func(state State) bool { return state.Cut }) {
			cut = append(cut, p)
		}
	}
	return cut
}
