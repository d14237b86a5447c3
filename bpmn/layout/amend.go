package layout

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/layout/internal/amend"
)

// Amend brings the drawings of after, an edited copy of before, into line with its elements, which are matched by id.
// New nodes get shapes, new and changed flows get routes, and what was removed goes. A node whose shape the caller has
// taken out of after's diagrams is placed anew. Neighbours move aside where room is needed, and all else keeps its
// numbers. What was not drawn stays so.
//
// Amend replaces after.Diagrams by copies, and changes nothing else, so the two documents may share any part.
// The only error is the context's.
func Amend(ctx context.Context, before, after *bpmn.Document) (err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	after.Diagrams = amend.Diagrams(stop, before, after)
	return nil
}
