package meaning

import (
	"context"

	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collab"
)

// Wire says what an element does where its file does not, because that is decided in code. Empty fields say nothing.
type Wire struct {
	// Sends and Receives are names of messages. To is the name or id of the pool or process that gets what is sent.
	Sends, To, Receives string
	// Calls is the id of a process.
	Calls string
}

// Ties is all by which a file can be joined to others. It is small, and does not keep the file in memory.
type Ties struct {
	// Sends lists the names of the messages that the file sends without a flow to one of its steps, and Awaits those
	// of all that it waits for.
	Sends, Awaits []string

	inner *collab.Ties
}

// TiesOf outlines a source as [Interpret] would read it with the options. It only fails with the context's error.
func TiesOf(ctx context.Context, source Source, options Options) (_ *Ties, err error) {
	stop := halt.On(ctx)
	defer stop.End(&err)
	var declarations [][]string
	for _, d := range options.Shared {
		declarations = append(declarations, d.Gateways[:])
	}
	inner := collab.TiesOf(stop, collab.Source(source), options.setting(), declarations)
	return &Ties{Sends: inner.Sends, Awaits: inner.Awaits, inner: inner}, nil
}

// Split groups the files of a project, by their positions, into parts that never talk to each other. A file that is
// only called, and has no messages, is in the part of each caller.
func Split(project []*Ties) [][]int { return collab.Split(innerTies(project)) }

func innerTies(project []*Ties) []*collab.Ties {
	inner := make([]*collab.Ties, len(project))
	for i, t := range project {
		inner[i] = t.inner
	}
	return inner
}

func (o Options) setting() collab.Setting {
	wires := make(map[string]collab.Wire, len(o.Wires))
	for element, wire := range o.Wires {
		wires[element] = collab.Wire(wire)
	}
	return collab.Setting{Wires: wires, Project: innerTies(o.Project)}
}
