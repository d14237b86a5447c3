package machines

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// watcher follows what a process does with one partner. It gives its next state for each of its states, or nil if the
// transition leaves it as it is.
type watcher func(partner *Process, t *cfsm.Transition) (next []int)

// watch plays a process with threads by itself, beside a watcher for each partner that starts in state 0. It tells
// which of their states these watchers reach.
func (p *Process) watch(budget lts.Budget, partners []*Process, states int, w watcher) ([][]bool, error) {
	threads := p.Machine.Threads
	network := threads.Network(func(*cfsm.Transition) lts.Label { return lts.Tau })
	for _, partner := range partners {
		component := len(network.Final)
		network.Final = append(network.Final, make([]bool, states))
		for i := range threads.Moves {
			steps := slices.Clip(network.Moves[i].Steps) // which the threads may share
			for from, to := range w(partner, &threads.Moves[i].Transition) {
				steps = append(steps, lts.Step{Component: component, From: from, To: to})
			}
			network.Moves[i].Steps = steps
		}
	}
	reached, _, err := network.Reachable(budget)
	if err != nil {
		return nil, err
	}
	return reached[len(threads.States):], nil
}
