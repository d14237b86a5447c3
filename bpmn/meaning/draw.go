package meaning

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/captions"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/generate"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/skeleton"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// Style says how a choreography is drawn.
type Style struct {
	// OneWay keeps a request and its direct reply in two tasks.
	OneWay bool
	// Note, unless empty, is written on the diagram.
	Note string
}

// Draw returns a document with the choreography of a global type, not yet laid out. If the type was derived from a
// model, the choreography speaks in the model's words; else model is nil.
func Draw(g *gmst.Global, model *Model, style Style) *bpmn.Document {
	doc, _ := DrawContext(context.Background(), g, model, style) // the only error is the context's
	return doc
}

// DrawContext is [Draw] that gives up with the context's error.
func DrawContext(ctx context.Context, g *gmst.Global, model *Model, style Style) (_ *bpmn.Document, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	return drawSkeleton(stop, skeleton.FromGlobal(stop, g), model, style), nil
}

func drawSkeleton(stop *halt.Point, s *skeleton.Skeleton, model *Model, style Style) *bpmn.Document {
	if model == nil {
		return generate.Choreography(stop, s, &sourcemap.Map{}, captions.NewIndex(), generate.Style(style))
	}
	index := captions.NewIndex()
	if model.hasPools() {
		index = captions.IndexCollaboration(stop, model.interpretation)
	}
	return generate.Choreography(stop, s, model.sourceMap(), index, generate.Style(style))
}
