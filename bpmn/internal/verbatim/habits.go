package verbatim

import (
	"maps"
	"slices"
	"strings"
)

// habits is how a file spells what XML leaves open.
type habits struct {
	quote string
	// emptyEnd closes an element without content: "/>" or " />". It is empty if most of them have an end tag.
	emptyEnd string
	// step is what each level adds to the indentation.
	step string
	// keys holds for each tag the attributes of the element that has the most.
	keys map[string][]string
	// prefixes holds the first prefix that an element of each namespace has.
	prefixes map[string]string
	// spellings holds the bytes of each prefix that is declared. A name cannot be written with references.
	spellings map[string]string
}

// votes counts the ways in which something is done.
type votes map[string]int

func (v votes) winner(otherwise string) string {
	best := otherwise
	for _, way := range slices.Sorted(maps.Keys(v)) {
		if v[way] > v[best] {
			best = way
		}
	}
	return best
}

func habitsOf(root *Element) habits {
	h := habits{keys: map[string][]string{}, prefixes: map[string]string{}, spellings: map[string]string{}}
	quotes, emptyEnds, steps := votes{}, votes{}, votes{}
	for e := range root.All {
		for _, a := range e.attributes {
			quotes[a.quote()]++
			if prefix, declares := strings.CutPrefix(a.key, "xmlns:"); declares {
				h.spellings[prefix] = strings.TrimRight(a.opening[len("xmlns:"):], whiteSpace+`="'`)
			}
		}
		switch {
		case e.closesItself && e.startSlack == "":
			emptyEnds["/>"]++
		case e.closesItself:
			emptyEnds[" />"]++
		case e.first == nil && e.tail == "":
			emptyEnds[""]++
		case e.first != nil && breaksLine(e.margin()) && breaksLine(e.first.margin()):
			if step, deeper := strings.CutPrefix(indentation(e.first.margin()), indentation(e.margin())); deeper {
				steps[step]++
			}
		}
		if len(e.attributes) > len(h.keys[e.Tag]) {
			h.keys[e.Tag] = e.Keys()
		}
		if _, seen := h.prefixes[e.Space]; !seen {
			h.prefixes[e.Space] = e.prefix
		}
	}
	h.quote = quotes.winner(`"`)
	h.emptyEnd = emptyEnds.winner("/>")
	h.step = steps.winner(indentation(root.first.margin()))
	return h
}

// margin is the line break and indentation before an element, or the spaces if it is not the first on its line.
func (e *Element) margin() string {
	if e == nil {
		return ""
	}
	space := e.lead[len(strings.TrimRight(e.lead, whiteSpace)):]
	start := max(strings.LastIndexAny(space, "\r\n"), 0)
	if start > 0 && space[start-1:start+1] == "\r\n" {
		start--
	}
	return space[start:]
}

func breaksLine(text string) bool { return strings.ContainsAny(text, "\r\n") }

func indentation(margin string) string { return strings.TrimLeft(margin, "\r\n") }
