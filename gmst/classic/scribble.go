package classic

import (
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

var scribbleKeywords = strings.Fields(`module import type protocol global local explicit aux role sig as from to
	choice at or rec continue do par and interruptible with by throws catches connect disconnect wrap self instantiates data`)

// Scribble writes the type as a Scribble module with one global protocol. Names become identifiers.
func (g *Global) Scribble(name string) string {
	var roles, labels, loops, module cfsm.Identifiers
	for _, ids := range []*cfsm.Identifiers{&roles, &labels, &loops, &module} {
		ids.Reserve(scribbleKeywords...)
	}
	var text strings.Builder
	var declared []string
	for _, role := range g.Roles() {
		declared = append(declared, "role "+roles.Of(string(role), "R"))
	}
	fmt.Fprintf(&text, "module %s;\n\nglobal protocol %[1]s(%s) {\n", module.Of(name, "Protocol"), strings.Join(declared, ", "))
	var block func(t *term, indent string)
	message := func(b branch, indent string) {
		fmt.Fprintf(&text, "%s%s() from %s to %s;\n", indent, labels.Of(string(b.Label), "m"), roles.Of(string(b.From), "R"), roles.Of(string(b.To), "R"))
		block(b.next, indent)
	}
	block = func(t *term, indent string) {
		switch {
		case t.body != nil:
			fmt.Fprintf(&text, "%srec %s {\n", indent, loops.Of(t.name, "L"))
			block(t.body, indent+"  ")
			text.WriteString(indent + "}\n")
		case t.binder != nil:
			fmt.Fprintf(&text, "%scontinue %s;\n", indent, loops.Of(t.name, "L"))
		case len(t.branches) == 1:
			message(t.branches[0], indent)
		case len(t.branches) > 1:
			opening := "choice at " + roles.Of(string(t.branches[0].From), "R")
			for _, b := range t.branches {
				text.WriteString(indent + opening + " {\n")
				message(b, indent+"  ")
				opening = "} or"
			}
			text.WriteString(indent + "}\n")
		}
	}
	block(g.root, "  ")
	return text.String() + "}\n"
}
