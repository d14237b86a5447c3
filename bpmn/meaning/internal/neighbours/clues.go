package neighbours

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// clue says something of an element, to follow its kind: `after "Pick"`. It is empty if it has nothing to say.
type clue func(*element) string

// sequenceFlow is the kind of a sequence flow. One that is described by its ends is just "the flow".
const sequenceFlow = "sequence flow"

// tellApart gives each unnamed element the words of the first clue that says them of no other.
func (w *Words) tellApart(all []*element, clues []clue) {
	unnamed := slices.DeleteFunc(slices.Clone(all), func(e *element) bool { return e.name != "" })
	open := len(unnamed)
	said := make([]string, len(unnamed))
	// fits counts over all clues, since a later one may repeat the words of an earlier one for another element.
	fits := make(map[string]int, len(unnamed))
	for _, say := range slices.Concat(clues, lastResorts) {
		if open == 0 {
			return
		}
		for i, e := range unnamed {
			w.halt.Check()
			said[i] = phrase(e, say(e))
			fits[said[i]]++
		}
		for i, e := range unnamed {
			if e.words == "" && said[i] != "" && fits[said[i]] == 1 {
				e.words = said[i]
				open--
			}
		}
	}
}

func phrase(e *element, said string) string {
	switch {
	case said == "":
		return ""
	case said == nothingMore:
		return "the " + e.kind
	case e.kind == sequenceFlow:
		return "the flow " + said
	case strings.HasPrefix(said, "that ") && (e.kind == "send task" || e.kind == "receive task"):
		return "the task " + said // and not "the send task that sends"
	}
	return "the " + e.kind + " " + said
}

// nothingMore is the clue of an element whose kind says enough.
const nothingMore = "."

// lastResorts end with the id, for files that are written on one line.
var lastResorts = []clue{
	func(e *element) string {
		if e.Line == 0 {
			return ""
		}
		return fmt.Sprintf("on line %d", e.Line)
	},
	func(e *element) string { return fill("with the id %s", quoted(e.ID)) },
}

// nodeClues lists the clues for the nodes of a graph, the most telling first.
func (w *Words) nodeClues(g *graph) []clue {
	findLandmarks := sync.OnceFunc(func() {
		w.findLandmarks(g, incoming)
		w.findLandmarks(g, outgoing)
	})
	landmark := func(e *element, d direction) string {
		findLandmarks()
		return e.sides[d].landmark
	}
	return []clue{
		w.purpose,
		// A join is better known by the one step that follows it than by its branches.
		func(e *element) string { return cmp.Or(fill("after %s", only(e, incoming)), joinBefore(e)) },
		func(e *element) string {
			return fill("that receives %s from %s", message(e, incoming), partner(e, incoming))
		},
		func(e *element) string {
			return fill("that sends %s to %s", message(e, outgoing), partner(e, outgoing))
		},
		atStart,
		func(e *element) string { return fill("between %s and %s", only(e, incoming), only(e, outgoing)) },
		func(e *element) string { return fill("before %s", only(e, outgoing)) },
		func(e *element) string { return fill("after %s", several(e, incoming)) },
		func(e *element) string { return fill("before %s", several(e, outgoing)) },
		func(e *element) string { return fill("on the branch %s", branch(e)) },
		func(e *element) string { return fill("on the branch %s of %s", branch(e), briefly(sole(e, incoming))) },
		func(e *element) string { return fill("for %s on %s", trigger(e), briefly(w.byID[e.node.Host])) },
		func(e *element) string { return fill("for %s", trigger(e)) },
		func(e *element) string { return fill("after %s", landmark(e, incoming)) },
		func(e *element) string { return fill("before %s", landmark(e, outgoing)) },
		func(e *element) string {
			return fill("between %s and %s", landmark(e, incoming), landmark(e, outgoing))
		},
		func(e *element) string { return fill("that receives from %s", partner(e, incoming)) },
		func(e *element) string { return fill("that sends to %s", partner(e, outgoing)) },
		func(e *element) string { return fill("on %s", unnamedReference(w.byID[e.node.Host])) },
		func(e *element) string { return fill("after %s", unnamedReference(sole(e, incoming))) },
		func(e *element) string { return fill("before %s", unnamedReference(sole(e, outgoing))) },
		func(e *element) string { return fill("in %s", briefly(e.parent)) },
		func(e *element) string { return fill("of %s", clipped(e.pool)) },
	}
}

// purpose says what a node is there for: its message or signal, the activity that it sits on, or what it starts.
func (w *Words) purpose(e *element) string {
	signal := ""
	for _, t := range e.node.Triggers {
		if t.Kind == bpmn.OnSignal {
			signal = cmp.Or(signal, quoted(t.Text()))
		}
	}
	verbs := [2]string{incoming: "catches", outgoing: "throws"}
	said := cmp.Or(
		fill("that receives %s", message(e, incoming)),
		fill("that sends %s", message(e, outgoing)),
		fill("that %s %s", verbs[actsIn(e.node)], signal),
	)
	switch host := w.byID[e.node.Host]; {
	case said != "":
		return said
	case host != nil:
		return fill("on %s", quoted(host.name))
	case e.node.Kind != bpmn.StartEvent:
		return ""
	case e.parent != nil:
		return fill("of %s", quoted(e.parent.name))
	case e.pool == "":
		return nothingMore
	}
	return "of " + clipped(e.pool)
}

// atStart tells a node that directly follows the start event of its process.
func atStart(e *element) string {
	before := sole(e, incoming)
	switch {
	case before == nil || before.node.Kind != bpmn.StartEvent || before.parent != nil:
		return ""
	case e.pool == "":
		return "at the start"
	}
	return "at the start of " + clipped(e.pool)
}

func joinBefore(e *element) string {
	if len(e.sides[incoming].next) < 2 {
		return ""
	}
	return fill("before %s", only(e, outgoing))
}

// findLandmarks searches breadth first from all nodes with a mention. Of two that are equally near, the lesser counts.
func (w *Words) findLandmarks(g *graph, d direction) {
	wave := slices.DeleteFunc(slices.Clone(g.nodes), func(e *element) bool { return e.mention == "" })
	for len(wave) > 0 {
		found := map[*element]string{}
		for _, e := range wave {
			w.halt.Check()
			name := cmp.Or(e.mention, e.sides[d].landmark)
			for _, next := range e.sides[d.opposite()].next {
				if next.mention == "" && next.sides[d].landmark == "" {
					found[next] = min(cmp.Or(found[next], name), name)
				}
			}
		}
		wave = wave[:0]
		for e, name := range found {
			e.sides[d].landmark = name
			wave = append(wave, e)
		}
	}
}

var poolClues = []clue{
	func(e *element) string { return fill("of %s", clipped(e.pool)) },
	func(e *element) string { return fill("with %s", list(namesOf(content(e)), quoted)) },
	func(e *element) string { return fill("that receives %s", poolMessages(e, incoming)) },
	func(e *element) string { return fill("that sends %s", poolMessages(e, outgoing)) },
	func(e *element) string { return fill("that receives from %s", partner(e, incoming)) },
	func(e *element) string { return fill("that sends to %s", partner(e, outgoing)) },
}

// content lists the nodes of a pool.
func content(pool *element) []*element {
	if pool.graph == nil {
		return nil
	}
	return pool.graph.nodes
}

// poolMessages lists the messages of a pool's border and of its nodes.
func poolMessages(pool *element, d direction) string {
	all := slices.Clone(pool.sides[d].messages)
	for _, e := range content(pool) {
		all = append(all, e.sides[d].messages...)
	}
	return list(all, quoted)
}

func (w *Words) flowClues() []clue {
	ends := func(e *element) string {
		from, to := reference(w.byID[e.flow.Source]), reference(w.byID[e.flow.Target])
		return cmp.Or(fill("from %s to %s", from, to), fill("out of %s", from), fill("into %s", to))
	}
	return []clue{
		ends,
		func(e *element) string { return fill("for %s %s", quoted(w.carried(e)), ends(e)) },
		func(e *element) string { return fill("for %s %s", quoted(e.flow.Condition), ends(e)) },
	}
}

// fill completes a pattern, unless a part is missing.
func fill(pattern string, parts ...string) string {
	if slices.Contains(parts, "") {
		return ""
	}
	var text strings.Builder
	for _, part := range parts {
		var before string
		before, pattern, _ = strings.Cut(pattern, "%s")
		text.WriteString(before)
		text.WriteString(part)
	}
	text.WriteString(pattern)
	return text.String()
}

// sole is a node's neighbour on one side, or nil unless it has exactly one.
func sole(e *element, d direction) *element {
	if next := e.sides[d].next; len(next) == 1 {
		return next[0]
	}
	return nil
}

// only is the mention of a node's sole neighbour on one side.
func only(e *element, d direction) string {
	if neighbour := sole(e, d); neighbour != nil {
		return neighbour.mention
	}
	return ""
}

// several lists the mentions of the neighbours on one side, unless [only] does.
func several(e *element, d direction) string {
	if sole(e, d) != nil {
		return ""
	}
	var mentions []string
	for _, neighbour := range e.sides[d].next {
		mentions = appendName(mentions, neighbour.mention)
	}
	return list(mentions, func(mention string) string { return mention })
}

func message(e *element, d direction) string { return list(e.sides[d].messages, quoted) }

func partner(e *element, d direction) string { return list(e.sides[d].partners, clipped) }

func branch(e *element) string { return list(e.sides[incoming].branches, quoted) }

// triggerWords leaves out timers and conditions, which the kind of their nodes tells.
var triggerWords = map[bpmn.TriggerKind]string{
	bpmn.OnMessage: "a message", bpmn.OnSignal: "a signal", bpmn.OnError: "an error", bpmn.OnLink: "a link",
	bpmn.OnEscalation: "an escalation", bpmn.OnCancel: "cancelling", bpmn.OnCompensate: "compensation",
	bpmn.OnTerminate: "terminating",
}

// trigger is the time or condition that an event waits for, or else its sort.
func trigger(e *element) string {
	if len(e.node.Triggers) != 1 {
		return ""
	}
	t := e.node.Triggers[0]
	if t.Kind == bpmn.OnLink && t.Code != "" {
		return "the link " + quoted(t.Code)
	}
	return cmp.Or(triggerWords[t.Kind], quoted(t.Text()))
}

// reference is how an element is spoken of in the words for another. It is empty for nil.
func reference(e *element) string {
	switch {
	case e == nil:
		return ""
	case e.node == nil && e.pool != "":
		return clipped(e.pool)
	}
	return cmp.Or(quoted(e.name), e.words)
}

// longestReference is about half a line. Without a limit, a chain of unnamed nodes would give ever longer words.
const longestReference = 60

// briefly is [reference] for a node, unless that is long.
func briefly(e *element) string {
	if e != nil && e.name != "" {
		return quoted(e.name)
	}
	return unnamedReference(e)
}

func unnamedReference(e *element) string {
	if e == nil || len(e.words) > longestReference {
		return ""
	}
	return e.words
}

// list joins up to two names in their alphabetical order, and only hints at more.
func list(all []string, spell func(string) string) string {
	if len(all) > 1 {
		all = slices.Compact(slices.Sorted(slices.Values(all)))
	}
	switch len(all) {
	case 0:
		return ""
	case 1:
		return spell(all[0])
	case 2:
		return spell(all[0]) + " and " + spell(all[1])
	}
	return spell(all[0]) + " and others"
}

// longestName is in characters. A name is repeated for each neighbour, and some people put paragraphs into one.
const longestName = 60

func clipped(name string) string {
	count := 0
	for at := range name {
		if count++; count > longestName {
			return name[:at] + "…"
		}
	}
	return name
}

func quoted(name string) string {
	if name == "" {
		return ""
	}
	return `"` + clipped(name) + `"`
}
