// Package gmst has the generalised multiparty session types of Deniélou and Yoshida: graphs of messages, forks,
// joins, choices and merges, written as equations between state variables.
//
// It parses and prints them, projects a global type onto its roles, and translates types to and from Petri nets
// and machines. Package classic has the classical, tree-shaped types.
package gmst

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst/internal/scan"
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

func (g *Global) String() string { return format(g.Equations, g.Start, "") }

func (l *Local) String() string {
	return scan.Quote(l.Role) + ":\n" + format(l.Equations, l.Start, l.Role)
}

// format writes equations as the role sees them; with no role, as a global type.
func format(equations []Equation, start Var, role cfsm.Role) string {
	var text strings.Builder
	for i, e := range equations {
		if i == 0 {
			text.WriteString("def ")
		} else {
			text.WriteString("    ")
		}
		text.WriteString(e.format(role) + "\n")
	}
	return text.String() + "in " + scan.Quote(start) + "\n"
}

func (e Equation) format(role cfsm.Role) string {
	sign := map[Op]string{Fork: " | ", Join: " | ", Choice: " + ", Merge: " + ", Branch: " & "}[e.Op]
	if e.Op == Choice && role != "" {
		sign = " (+) "
	}
	side := func(vars []Var) string {
		names := make([]string, len(vars))
		for i, v := range vars {
			names[i] = scan.Quote(v)
		}
		return strings.Join(names, sign)
	}
	right, m := side(e.Right), e.Message
	switch {
	case e.Op == End:
		right = "end"
	case e.Op != Message:
	case role == "":
		right = fmt.Sprintf("%s -> %s : %s ; %s", scan.Quote(m.From), scan.Quote(m.To), scan.Quote(m.Label), right)
	case role == m.From:
		right = fmt.Sprintf("%s!%s.%s", scan.Quote(m.To), scan.Quote(m.Label), right)
	default:
		right = fmt.Sprintf("%s?%s.%s", scan.Quote(m.From), scan.Quote(m.Label), right)
	}
	return side(e.Left) + " = " + right
}
