package classic

import (
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst/internal/scan"
)

// String writes the type as ParseGlobal reads it.
func (g *Global) String() string {
	p := &printer{}
	p.term(g.root, "")
	return p.String() + "\n"
}

// String writes the type as ParseLocals reads it.
func (l *Local) String() string {
	p := &printer{role: l.Role}
	p.term(l.root, "  ")
	return scan.Quote(l.Role) + ": " + p.String() + "\n"
}

// printer writes terms as the role sees them; with no role, as a global type.
type printer struct {
	strings.Builder
	role cfsm.Role
}

func (p *printer) term(t *term, indent string) {
	switch {
	case t.body != nil:
		p.WriteString("rec " + scan.Quote(t.name) + " . ")
		p.term(t.body, indent)
	case t.binder != nil:
		p.WriteString(scan.Quote(t.name))
	case len(t.branches) == 0:
		p.WriteString("end")
	default:
		p.choice(t, indent)
	}
}

// choice keeps a single message on the line, and gives each of several branches a line of its own.
func (p *printer) choice(t *term, indent string) {
	first := t.branches[0]
	if p.role == "" {
		arrow := "->"
		if t.sent > 0 {
			arrow = "~" + scan.Quote(t.branches[t.sent-1].Label) + "~>"
		}
		fmt.Fprintf(p, "%s %s %s : ", scan.Quote(first.From), arrow, scan.Quote(first.To))
	}
	if len(t.branches) == 1 {
		p.branch(first, indent)
		return
	}
	inner := indent + "  "
	separator := "{\n"
	for _, b := range t.branches {
		p.WriteString(separator + inner)
		p.branch(b, inner)
		separator = ",\n"
	}
	p.WriteString("\n" + indent + "}")
}

func (p *printer) branch(b branch, indent string) {
	switch {
	case p.role == "":
		p.WriteString(scan.Quote(b.Label) + " . ")
	case b.sentBy(p.role):
		p.WriteString(scan.Quote(b.To) + "!" + scan.Quote(b.Label) + "; ")
	default:
		p.WriteString(scan.Quote(b.From) + "?" + scan.Quote(b.Label) + "; ")
	}
	p.term(b.next, indent)
}
