package machines

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// awaitedServices lists the pools that are called again and again by a wide client, but never run twice at once.
// Crowds cannot have threads, and these pools need none.
//
// Such a pool takes a request from one client, sends it at most one reply, and exchanges nothing else. If the client
// sends no request between another and its reply, each instance has only silent steps left when the next one starts,
// and no message of it is still under way. So instances side by side do just what instances in turn do.
func awaitedServices(budget lts.Budget, processes []*Process) ([]*Process, error) {
	var awaited []*Process
	for _, client := range processes {
		if client.Machine.Threads == nil {
			continue
		}
		services := collect.Filter(processes, func(p *Process) bool { return p.restarts && p.onlyAnswers(client) })
		if len(services) == 0 {
			continue
		}
		overtaken, err := client.asksAgainEarly(budget, services)
		if err != nil {
			return nil, err
		}
		for i, service := range services {
			if !overtaken[i] {
				awaited = append(awaited, service)
			}
		}
	}
	return awaited, nil
}

// onlyAnswers tells whether each instance of a restarting process takes one request from the client, replies at most
// once, and otherwise makes finitely many silent steps.
func (p *Process) onlyAnswers(client *Process) bool {
	if p.Machine.Threads != nil || slices.Contains(p.Space.OnCycle(), true) {
		return false
	}
	withClient := func(t cfsm.Transition, kind cfsm.Kind) bool {
		return t.Kind == kind && t.Peer == client.Pool.Role && !t.Open
	}
	type point struct {
		state   int
		replied bool
	}
	var todo []point
	for _, t := range p.Machine.States[0].Out {
		if !withClient(t, cfsm.Receive) {
			return false
		}
		todo = append(todo, point{state: t.To})
	}
	for seen := map[point]bool{}; len(todo) > 0; todo = todo[1:] {
		at := todo[0]
		if at.state == 0 || seen[at] {
			continue
		}
		seen[at] = true
		for _, t := range p.Machine.States[at.state].Out {
			replies := !at.replied && withClient(t, cfsm.Send)
			if !replies && t.Kind != cfsm.Silent {
				return false
			}
			todo = append(todo, point{state: t.To, replied: at.replied || replies})
		}
	}
	return true
}

// The states of a component that watches the calls to one service.
const (
	noCall = iota
	openCall
	twoCalls
)

// asksAgainEarly tells for each service whether the process, which has threads, can send it a message while a reply is
// due. It lets every reply come at any time, so it errs towards yes.
func (p *Process) asksAgainEarly(budget lts.Budget, services []*Process) ([]bool, error) {
	next := map[cfsm.Kind][]int{
		cfsm.Send:    {noCall: openCall, openCall: twoCalls, twoCalls: twoCalls},
		cfsm.Receive: {noCall: noCall, openCall: noCall, twoCalls: twoCalls},
	}
	reached, err := p.watch(budget, services, twoCalls+1, func(service *Process, t *cfsm.Transition) []int {
		if t.Peer != service.Pool.Role || t.Open {
			return nil
		}
		return next[t.Kind]
	})
	if err != nil {
		return nil, err
	}
	early := make([]bool, len(services))
	for i := range services {
		early[i] = reached[i][twoCalls]
	}
	return early, nil
}
