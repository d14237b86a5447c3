package classic

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// The keywords of several releases each. MODULE is one of the tokens that Scribble's grammar makes up for itself.
var (
	scribbleKeywords = strings.Fields(`
		module import type protocol global local explicit aux role sig as from to choice at or rec continue do par and
		interruptible with by throws catches connect accept disconnect wrap self instantiates data MODULE`)
	nuscrKeywords = slices.Concat(scribbleKeywords, strings.Fields(`nested calls new not true false len`))
)

// Scribble writes the type as a Scribble module with one global protocol. Names become identifiers. The module keeps
// its name if that is one already, since it has to be the name of its file.
func (g *Global) Scribble(name string) string {
	w := newScribbleWriter(scribbleKeywords)
	module := name
	if !isScribbleIdentifier(name) {
		module = w.modules.Of(name, "Protocol")
	}
	fmt.Fprintf(w, "module %s;\n\n", module)
	return w.protocol(module, g)
}

// Nuscr writes the type in the dialect of Scribble that the tool nuscr reads, which has no modules and more keywords.
func (g *Global) Nuscr(name string) string {
	w := newScribbleWriter(nuscrKeywords)
	return w.protocol(w.modules.Of(name, "Protocol"), g)
}

func isScribbleIdentifier(name string) bool {
	isForeign := func(r rune) bool {
		return r > unicode.MaxASCII || r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}
	return name != "" && !strings.ContainsFunc(name, isForeign) && !slices.Contains(scribbleKeywords, name)
}

type scribbleWriter struct {
	strings.Builder
	modules, roles, labels, loops cfsm.Identifiers
}

func newScribbleWriter(keywords []string) *scribbleWriter {
	w := &scribbleWriter{}
	for _, namespace := range []*cfsm.Identifiers{&w.modules, &w.roles, &w.labels, &w.loops} {
		namespace.Reserve(keywords...)
	}
	return w
}

// protocol adds the protocol, and returns the whole text.
func (w *scribbleWriter) protocol(name string, g *Global) string {
	var declared []string
	for _, role := range g.Roles() {
		declared = append(declared, "role "+w.role(role))
	}
	fmt.Fprintf(w, "global protocol %s(%s) {\n", name, strings.Join(declared, ", "))
	w.term(g.root, "  ")
	return w.String() + "}\n"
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
