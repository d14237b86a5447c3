package machines

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// several is where counting start messages stops: it only matters whether there can be a second.
const several = 2

// allowRestarts leads the end of each pool that only messages start back to its start, if a second start can arrive.
// That is the pool with one instance at a time, and tells whether crowds are needed to play them side by side.
// A pool that restarts may send its own start messages more often, so this goes on until nothing changes.
func allowRestarts(budget lts.Budget, processes []*Process) error {
	onceOnly := collect.Filter(processes, func(p *Process) bool { return p.Passive && p.Machine.States[0].Rest })
	for len(onceOnly) > 0 {
		starts, err := countStarts(budget, processes, onceOnly)
		if err != nil {
			return err
		}
		var remaining []*Process
		for _, p := range onceOnly {
			if starts[p] >= several {
				p.loopToStart()
			} else {
				remaining = append(remaining, p)
			}
		}
		if len(remaining) == len(onceOnly) {
			break
		}
		onceOnly = remaining
	}
	return nil
}

func (p *Process) loopToStart() {
	p.restarts = true
	if threads := p.Machine.Threads; threads != nil {
		// Thread 0 is the last to end.
		for _, m := range threads.Moves {
			for i, step := range m.Steps {
				if step.Component == 0 && p.Space.Threads.Final[0][step.To] {
					m.Steps[i].To = 0
				}
			}
		}
		*p.Machine = *threads.Machine(p.Pool.Role)
		return
	}
	for _, state := range p.Machine.States {
		for i, t := range state.Out {
			if p.Space.Final[t.To] {
				state.Out[i].To = 0
			}
		}
	}
}

// countStarts is, for each of the receivers, at least the number of start messages and signals that can reach it, or
// else at least several.
func countStarts(budget lts.Budget, senders, receivers []*Process) (map[*Process]int, error) {
	starts := map[*Process]int{}
	for _, sender := range senders {
		started := collect.Filter(receivers, func(p *Process) bool {
			listens := func(t cfsm.Transition) bool { return t.Kind == cfsm.Catch || t.Peer == sender.Pool.Role }
			return slices.ContainsFunc(p.Machine.States[0].Out, listens)
		})
		if sender.Machine.Threads != nil && len(started) > 0 {
			if err := addStartsByThreads(budget, sender, started, starts); err != nil {
				return nil, err
			}
			continue
		}
		for _, p := range started {
			starts[p] += p.startsBy(sender)
		}
	}
	return starts, nil
}

// startsBy is the most starts that one run of a sender without threads gives the process, up to several.
func (p *Process) startsBy(sender *Process) int {
	return sender.Machine.MostOnAPath(several, func(t *cfsm.Transition) bool { return p.isStartedBy(sender, t) })
}

func (p *Process) isStartedBy(sender *Process, t *cfsm.Transition) bool {
	sends := t.Kind == cfsm.Send && t.Peer == p.Pool.Role
	if !sends && t.Kind != cfsm.Throw {
		return false
	}
	return slices.ContainsFunc(p.Machine.States[0].Out, func(start cfsm.Transition) bool {
		receives := sends && start.Kind == cfsm.Receive && start.Peer == sender.Pool.Role
		catches := !sends && start.Kind == cfsm.Catch
		return (receives || catches) && t.Label == start.Label
	})
}

// addStartsByThreads counts the starts of a sender with threads. It gives them a counter for each receiver.
func addStartsByThreads(budget lts.Budget, sender *Process, receivers []*Process, starts map[*Process]int) error {
	oneMore := make([]int, several+1)
	for sent := range oneMore {
		oneMore[sent] = min(sent+1, several)
	}
	counts, err := sender.watch(budget, receivers, len(oneMore), func(p *Process, t *cfsm.Transition) []int {
		if p.isStartedBy(sender, t) {
			return oneMore
		}
		return nil
	})
	if err != nil {
		return err
	}
	for i, p := range receivers {
		for _, reached := range counts[i][1:] {
			if reached {
				starts[p]++
			}
		}
	}
	return nil
}
