// Package classic has the classical multiparty session types: trees of directed choices with recursion.
//
// It parses and prints them, projects with merging, gives both their asynchronous transition systems, translates
// local types to and from basic machines, and synthesises a global type from compatible basic machines.
package classic

import (
	"errors"
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst/internal/scan"
)

// term is a global or a local type. With no branches, no body and no binder it is "end".
type term struct {
	branches []branch
	// name is the variable that a recursion binds in its body, or that a variable refers to by its binder.
	name         string
	body, binder *term
	// sent is 1 + the index of the branch whose message is on its way, in a global type that is running.
	sent int
	line int
}

type branch struct {
	cfsm.Interaction
	next *term
	// sends is needed only where a role talks to itself, which KMC allows.
	sends bool
}

func (b branch) sentBy(role cfsm.Role) bool { return b.From == role && (b.To != role || b.sends) }

// unfold passes recursions and variables. It ends because recursion is guarded.
func (t *term) unfold() *term {
	for t.body != nil || t.binder != nil {
		if t.body != nil {
			t = t.body
		} else {
			t = t.binder
		}
	}
	return t
}

// choices lists the unfolded terms that t reaches, itself first, with their numbers.
func (t *term) choices() ([]*term, map[*term]int) {
	order, number := []*term{t.unfold()}, map[*term]int{t.unfold(): 0}
	for i := 0; i < len(order); i++ {
		for _, b := range order[i].branches {
			if _, known := number[b.next.unfold()]; !known {
				number[b.next.unfold()], order = len(order), append(order, b.next.unfold())
			}
		}
	}
	return order, number
}

// Global is a classical global type.
type Global struct{ root *term }

// Local is a classical local type. As in KMC, one choice may also mix peers and directions.
type Local struct {
	Role cfsm.Role
	root *term
}

// ErrNoType is wrapped by every reason why a system or a global type has no classical counterpart.
var ErrNoType = errors.New("no classical type")

// maxTerms limits a type that is built from machines. A tree repeats what follows a choice, so it can be
// exponentially larger than they are.
const maxTerms = 50_000

var errTooLarge = fmt.Errorf("%w: as a tree it would have more than %d messages", ErrNoType, maxTerms)

func (g *Global) String() string {
	var text strings.Builder
	write(&text, g.root, "", "")
	return text.String() + "\n"
}

func (l *Local) String() string {
	var text strings.Builder
	write(&text, l.root, l.Role, "  ")
	return scan.Quote(l.Role) + ": " + text.String() + "\n"
}

// write prints a term as the role sees it; with no role, as a global type.
func write(text *strings.Builder, t *term, role cfsm.Role, indent string) {
	switch {
	case t.body != nil:
		text.WriteString("rec " + scan.Quote(t.name) + " . ")
		write(text, t.body, role, indent)
		return
	case t.binder != nil:
		text.WriteString(scan.Quote(t.name))
		return
	case len(t.branches) == 0:
		text.WriteString("end")
		return
	}
	if first := t.branches[0]; role == "" {
		arrow := "->"
		if t.sent > 0 {
			arrow = "~" + scan.Quote(t.branches[t.sent-1].Label) + "~>"
		}
		fmt.Fprintf(text, "%s %s %s : ", scan.Quote(first.From), arrow, scan.Quote(first.To))
	}
	inner, before := indent, ""
	if len(t.branches) > 1 {
		inner = indent + "  "
		before = "{\n" + inner
	}
	for _, b := range t.branches {
		switch text.WriteString(before); {
		case role == "":
			text.WriteString(scan.Quote(b.Label) + " . ")
		case b.sentBy(role):
			text.WriteString(scan.Quote(b.To) + "!" + scan.Quote(b.Label) + "; ")
		default:
			text.WriteString(scan.Quote(b.From) + "?" + scan.Quote(b.Label) + "; ")
		}
		write(text, b.next, role, inner)
		before = ",\n" + inner
	}
	if len(t.branches) > 1 {
		text.WriteString("\n" + indent + "}")
	}
}
