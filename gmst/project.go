package gmst

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Project keeps the shape of the type. Others' messages become links, and others' choices become branches.
func (g *Global) Project(role cfsm.Role) *Local {
	choosers := g.choosers()
	equations := slices.Clone(g.Equations)
	for i, e := range equations {
		switch {
		case e.Op == Message && e.Message.From != role && e.Message.To != role:
			equations[i].Op = Link
			equations[i].Message = cfsm.Interaction{}
		case e.Op == Choice && !slices.Equal(choosers(e), []cfsm.Role{role}):
			equations[i].Op = Branch
		}
	}
	return &Local{Role: role, Equations: equations, Start: g.Start}
}

// successors gives each variable the equation that has it on the left.
func (g *Global) successors() map[Var]Equation {
	next := map[Var]Equation{}
	for _, e := range g.Equations {
		for _, v := range e.Left {
			next[v] = e
		}
	}
	return next
}

// choosers returns a function that gives the [activeSenders] of a choice, or two of them. A choice of n ways is a
// chain of n equations, so a search from each would be quadratic. Instead each sender is passed back from its messages.
func (g *Global) choosers() func(choice Equation) []cfsm.Role {
	next := g.successors()
	before := map[Var][]Var{}
	var todo []Var
	senders := map[Var][]cfsm.Role{}
	for _, e := range g.Equations {
		switch e.Op {
		case Message:
			senders[e.Left[0]] = []cfsm.Role{e.Message.From}
			todo = append(todo, e.Left[0])
		case Join:
		default:
			for _, v := range e.Right {
				before[v] = append(before[v], e.Left...)
			}
		}
	}
	for ; len(todo) > 0; todo = todo[1:] {
		for _, v := range before[todo[0]] {
			for _, role := range senders[todo[0]] {
				if len(senders[v]) < 2 && !slices.Contains(senders[v], role) {
					senders[v] = append(senders[v], role)
					todo = append(todo, v)
				}
			}
		}
	}
	return func(choice Equation) []cfsm.Role {
		if found := senders[choice.Left[0]]; len(found) > 0 {
			return found
		}
		return activeSenders(next, choice)
	}
}

// activeSenders lists the senders of the first messages after an equation. It looks past a join only if nothing
// comes before one, since what follows a join waits for other threads.
func activeSenders(next map[Var]Equation, from Equation) []cfsm.Role {
	var senders []cfsm.Role
	seen := map[Var]bool{}
	queue := slices.Clone(from.Right)
	for len(queue) > 0 && len(senders) == 0 {
		var afterJoins []Var
		for ; len(queue) > 0; queue = queue[1:] {
			v := queue[0]
			if seen[v] {
				continue
			}
			seen[v] = true
			switch e := next[v]; e.Op {
			case Message:
				senders = append(senders, e.Message.From)
			case Join:
				afterJoins = append(afterJoins, e.Right...)
			default:
				queue = append(queue, e.Right...)
			}
		}
		queue = afterJoins
	}
	slices.Sort(senders)
	return slices.Compact(senders)
}
