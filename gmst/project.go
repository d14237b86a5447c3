package gmst

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Project keeps the shape of the type. Others' messages become links, and others' choices become branches.
func (g *Global) Project(role cfsm.Role) *Local {
	next := g.successors()
	equations := slices.Clone(g.Equations)
	for i, e := range equations {
		switch {
		case e.Op == Message && e.Message.From != role && e.Message.To != role:
			equations[i].Op = Link
			equations[i].Message = cfsm.Interaction{}
		case e.Op == Choice && !slices.Equal(activeSenders(next, e), []cfsm.Role{role}):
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
