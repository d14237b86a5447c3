package names

import (
	"fmt"
	"strings"

	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Describe names an element for a reader: the task "Pay", the timer on "Wait", or the state on line 7.
func Describe(o *cfsm.Origin) string {
	switch {
	case o.Name != "":
		return fmt.Sprintf(`the %s "%s"`, o.Kind, o.Name)
	case o.Description != "":
		return o.Description
	case o.Line > 0:
		return fmt.Sprintf("the %s on line %d", o.Kind, o.Line)
	}
	return "the " + o.Kind
}

// maxListed keeps a list to about a line. In a longer one the last item is a count: "3 others".
const maxListed = 6

// List quotes names and joins them as a sentence would: "a", "b" or "c".
func List[T ~string](names []T, conjunction string) string {
	var quoted []string
	for _, name := range names[:min(len(names), maxListed)] {
		quoted = append(quoted, `"`+string(name)+`"`)
	}
	last := len(quoted) - 1
	if len(names) > maxListed {
		quoted[last] = fmt.Sprintf("%d others", len(names)-last)
	}
	if len(quoted) < 2 {
		return strings.Join(quoted, "")
	}
	return strings.Join(quoted[:last], ", ") + " " + conjunction + " " + quoted[last]
}
