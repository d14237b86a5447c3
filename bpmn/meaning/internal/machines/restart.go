package machines

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// several is where counting start messages stops: it only matters whether there can be a second.
const several = 2

// allowRestarts leads the end of each pool that only messages start back to its start, if a second start can arrive.
// A pool that restarts may send its own start messages more often, so this goes on until nothing changes.
func allowRestarts(processes []*Process) {
	byRole := map[cfsm.Role]*cfsm.Machine{}
	var onceOnly []*Process
	for _, p := range processes {
		byRole[p.Pool.Role] = p.Machine
		if p.Passive && p.Machine.States[0].Rest {
			onceOnly = append(onceOnly, p)
		}
	}
	for {
		var remaining []*Process
		for _, p := range onceOnly {
			if startMessages(p.Machine, byRole) >= several {
				loopToStart(p)
			} else {
				remaining = append(remaining, p)
			}
		}
		if len(remaining) == len(onceOnly) {
			return
		}
		onceOnly = remaining
	}
}

func loopToStart(p *Process) {
	for _, state := range p.Machine.States {
		for i, t := range state.Out {
			if p.Space.Final[t.To] {
				state.Out[i].To = 0
			}
		}
	}
}

// startMessages is at least the number of start messages and signals that can reach the machine, or else at least
// several.
func startMessages(m *cfsm.Machine, byRole map[cfsm.Role]*cfsm.Machine) int {
	starts := m.States[0].Out
	senders := map[cfsm.Role]*cfsm.Machine{}
	for _, t := range starts {
		if t.Kind == cfsm.Catch {
			senders = byRole
			break
		}
		senders[t.Peer] = byRole[t.Peer]
	}
	total := 0
	for role, sender := range senders {
		total += mostSent(sender, func(t cfsm.Transition) bool {
			return slices.ContainsFunc(starts, func(start cfsm.Transition) bool {
				sends := t.Kind == cfsm.Send && t.Peer == m.Role && start.Kind == cfsm.Receive && start.Peer == role
				throws := t.Kind == cfsm.Throw && start.Kind == cfsm.Catch
				return (sends || throws) && t.Label == start.Label
			})
		})
	}
	return total
}

// mostSent is the most steps that count on one path of the sender, up to several.
func mostSent(sender *cfsm.Machine, counts func(cfsm.Transition) bool) int {
	const unreached = -1
	sentBefore := slices.Repeat([]int{unreached}, len(sender.States))
	sentBefore[0] = 0
	for todo := []int{0}; len(todo) > 0; todo = todo[1:] {
		for _, t := range sender.States[todo[0]].Out {
			sent := sentBefore[todo[0]]
			if counts(t) {
				sent = min(sent+1, several)
			}
			if sent > sentBefore[t.To] {
				sentBefore[t.To] = sent
				todo = append(todo, t.To)
			}
		}
	}
	return slices.Max(sentBefore)
}
