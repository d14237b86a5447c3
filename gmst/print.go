package gmst

import (
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst/internal/scan"
)

// String writes the type as ParseGlobal reads it.
func (g *Global) String() string { return format(g.Equations, g.Start, "") }

// String writes the type as ParseLocals reads it.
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
	side := func(vars []Var) string {
		names := make([]string, len(vars))
		for i, v := range vars {
			names[i] = scan.Quote(v)
		}
		return strings.Join(names, e.Op.sign(role))
	}
	switch e.Op {
	case End:
		return side(e.Left) + " = end"
	case Message:
		return side(e.Left) + " = " + formatMessage(e.Message, role) + side(e.Right)
	default:
		return side(e.Left) + " = " + side(e.Right)
	}
}

// sign is what stands between two variables on one side.
func (op Op) sign(role cfsm.Role) string {
	switch op {
	case Fork, Join:
		return " | "
	case Choice:
		if role != "" {
			return " (+) "
		}
		return " + "
	case Merge:
		return " + "
	case Branch:
		return " & "
	default:
		return ""
	}
}

// formatMessage writes a message up to the variable that follows it.
func formatMessage(m cfsm.Interaction, role cfsm.Role) string {
	from, to, label := scan.Quote(m.From), scan.Quote(m.To), scan.Quote(m.Label)
	switch role {
	case "":
		return fmt.Sprintf("%s -> %s : %s ; ", from, to, label)
	case m.From:
		return fmt.Sprintf("%s!%s.", to, label)
	}
	return fmt.Sprintf("%s?%s.", from, label)
}
