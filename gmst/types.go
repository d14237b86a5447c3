package gmst

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Var is a state variable: an edge of the graph.
type Var string

// Op is the kind of an equation.
type Op uint8

const (
	// Message is x = A -> B : a ; x1 in a global type, and x = B!a.x1 or x = A?a.x1 in a local one.
	Message Op = iota
	// Fork is x = x1 | x2.
	Fork
	// Join is x | x1 = x2.
	Join
	// Choice is x = x1 + x2. In a local type it is the role's own choice, x = x1 (+) x2.
	Choice
	// Merge is x + x1 = x2.
	Merge
	// End is x = end.
	End
	// Branch is another role's choice in a local type: x = x1 & x2.
	Branch
	// Link is x = x1.
	Link
)

// Equation leads from the variables on its left to those on its right.
type Equation struct {
	Op          Op
	Left, Right []Var
	Message     cfsm.Interaction
	// Line is where the equation was read, or 0.
	Line int
}

// Global is a generalised global type. Each variable stands on one left side and, except Start, on one right side.
type Global struct {
	Equations []Equation
	Start     Var
}

// Local is a generalised local type: one role's view.
type Local struct {
	Role      cfsm.Role
	Equations []Equation
	Start     Var
}

// Interactions lists the messages of the type, in order.
func (g *Global) Interactions() []cfsm.Interaction { return interactionsOf(g.Equations) }

func interactionsOf(equations []Equation) []cfsm.Interaction {
	var all []cfsm.Interaction
	for _, e := range equations {
		if e.Op == Message {
			all = append(all, e.Message)
		}
	}
	slices.SortFunc(all, cfsm.Interaction.Compare)
	return slices.Compact(all)
}

// Roles lists the participants, in order.
func (g *Global) Roles() []cfsm.Role {
	var roles []cfsm.Role
	for _, i := range g.Interactions() {
		roles = append(roles, i.From, i.To)
	}
	slices.Sort(roles)
	return slices.Compact(roles)
}
