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

// startMessages is at least the number of start messages that can reach the machine, or else at least several.
func startMessages(m *cfsm.Machine, byRole map[cfsm.Role]*cfsm.Machine) int {
	awaited := map[cfsm.Role][]cfsm.Label{}
	for _, t := range m.States[0].Out {
		awaited[t.Peer] = append(awaited[t.Peer], t.Label)
	}
	total := 0
	for sender, labels := range awaited {
		total += mostSent(byRole[sender], m.Role, labels)
	}
	return total
}

// mostSent is the most of the messages that one path of the sender sends, up to several.
func mostSent(sender *cfsm.Machine, to cfsm.Role, labels []cfsm.Label) int {
	const unreached = -1
	sentBefore := slices.Repeat([]int{unreached}, len(sender.States))
	sentBefore[0] = 0
	for todo := []int{0}; len(todo) > 0; todo = todo[1:] {
		for _, t := range sender.States[todo[0]].Out {
			sent := sentBefore[todo[0]]
			if t.Kind == cfsm.Send && t.Peer == to && slices.Contains(labels, t.Label) {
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
