package skeleton

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// FoldLoop takes out the gateways by which a task is done once or more in a row, and reports whether it found them.
// They must be exclusive, and lie round the task or round a copy of it that follows.
func (v *Vertex) FoldLoop() bool {
	merge, choice := v.In[0].From, v.Out[0].To
	goesRound := func(a *Arc) bool { return a.To == merge }
	if choice.Op == gmst.Merge {
		merge, choice = choice, choice.Out[0].To
		goesRound = func(a *Arc) bool {
			return len(merge.In) == 2 && a.To != v && slices.Equal(a.To.Messages, v.Messages) && a.To.Out[0].To == merge
		}
	}
	back := collect.Find(choice.Out, goesRound)
	if merge.Op != gmst.Merge || choice.Op != gmst.Choice || choice.Node.Kind != bpmn.Exclusive || back == nil {
		return false
	}
	if back.To != merge {
		back.To.Out[0].remove()
	}
	back.remove()
	for _, gateway := range []*Vertex{merge, choice} {
		if len(gateway.In) == 1 && len(gateway.Out) == 1 {
			gateway.Bypass()
		}
	}
	return true
}
