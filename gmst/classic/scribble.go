package classic

import (
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

var scribbleKeywords = strings.Fields(`
	module import type protocol global local explicit aux role sig as from to choice at or rec continue do par and
	interruptible with by throws catches connect disconnect wrap self instantiates data`)

// Scribble writes the type as a Scribble module with one global protocol. Names become identifiers.
func (g *Global) Scribble(name string) string {
	w := &scribbleWriter{}
	for _, namespace := range []*cfsm.Identifiers{&w.modules, &w.roles, &w.labels, &w.loops} {
		namespace.Reserve(scribbleKeywords...)
	}
	var declared []string
	for _, role := range g.Roles() {
		declared = append(declared, "role "+w.role(role))
	}
	module := w.modules.Of(name, "Protocol")
	fmt.Fprintf(w, "module %s;\n\n", module)
	fmt.Fprintf(w, "global protocol %s(%s) {\n", module, strings.Join(declared, ", "))
	w.term(g.root, "  ")
	return w.String() + "}\n"
}

type scribbleWriter struct {
	strings.Builder
	modules, roles, labels, loops cfsm.Identifiers
}

func (w *scribbleWriter) role(role cfsm.Role) string { return w.roles.Of(string(role), "R") }

// term writes nothing for "end", which in Scribble is the end of the block.
func (w *scribbleWriter) term(t *term, indent string) {
	switch {
	case t.body != nil:
		fmt.Fprintf(w, "%srec %s {\n", indent, w.loops.Of(t.name, "L"))
		w.term(t.body, indent+"  ")
		w.WriteString(indent + "}\n")
	case t.binder != nil:
		fmt.Fprintf(w, "%scontinue %s;\n", indent, w.loops.Of(t.name, "L"))
	case len(t.branches) == 1:
		w.branch(t.branches[0], indent)
	case len(t.branches) > 1:
		opening := "choice at " + w.role(t.branches[0].From)
		for _, b := range t.branches {
			w.WriteString(indent + opening + " {\n")
			w.branch(b, indent+"  ")
			opening = "} or"
		}
		w.WriteString(indent + "}\n")
	}
}

func (w *scribbleWriter) branch(b branch, indent string) {
	label := w.labels.Of(string(b.Label), "m")
	fmt.Fprintf(w, "%s%s() from %s to %s;\n", indent, label, w.role(b.From), w.role(b.To))
	w.term(b.next, indent)
}
