package export

import (
	"cmp"
	"context"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/dot"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/mermaid"
)

// fromNet makes the writer of a format that needs the net or the global type.
func fromNet(write func(synthesis) ([]byte, error)) Writer { return after(synthesise, write) }

// fromDiagram makes the writer of a format that needs the derived choreography.
func fromDiagram(write func(synthesis) ([]byte, error)) Writer { return after(derive, write) }

func after(prepare func(context.Context, Source) (synthesis, error), write func(synthesis) ([]byte, error)) Writer {
	return func(ctx context.Context, source Source) (Output, error) {
		s, err := prepare(ctx, source)
		if err != nil {
			return s.output(nil), err
		}
		data, err := write(s)
		return s.output(data), err
	}
}

// convertToGlobal keeps to the runs that complete: a type has one kind of end, so a stuck one would read as proper.
func convertToGlobal(ctx context.Context, source Source) (Output, error) {
	const reason = "a global type cannot mark where a run stops, as --to bpmn does"
	isUnsafe := source.Choreography == nil && source.Safety == cfsm.Unsafe
	asked := source.Stuck == StuckAlways
	source.Stuck = StuckNever
	output, err := fromNet(writeGlobal)(ctx, source)
	switch {
	case isUnsafe && isNoRun(err):
		err = inexpressible("no run of the model completes, and " + reason)
	case isUnsafe && asked && err == nil:
		output.Causes = append(output.Causes, stuckLeftOut(source, reason)...)
	}
	return output, err
}

func writeGlobal(s synthesis) ([]byte, error) {
	return []byte(cmp.Or(s.original, s.global).String()), nil
}

func writePNML(s synthesis) ([]byte, error) { return s.Net.PNML(namer(s.conversation)) }

func writeMermaid(s synthesis) ([]byte, error) {
	text, err := mermaid.Sequence(s.document)
	if err != nil {
		return nil, finding.Inexpressible{Reason: err}
	}
	return text, nil
}

// Stage is a step of the pipeline, as DOT shows it.
type Stage string

// The stages.
const (
	MachineStage    Stage = "machines"
	TransitionStage Stage = "lts"
	NetStage        Stage = "net"
	GlobalStage     Stage = "global"
)

var stages = map[Stage]Writer{
	MachineStage:    fromMachines(writeMachineGraphs),
	TransitionStage: writeTransitionSystem,
	NetStage:        fromNet(writeNetGraph),
	GlobalStage:     fromNet(writeGlobalGraph),
}

func writeNetGraph(s synthesis) ([]byte, error) { return dot.Net(s.Net, namer(s.conversation)), nil }

func writeGlobalGraph(s synthesis) ([]byte, error) {
	return dot.Global(cmp.Or(s.original, s.global)), nil
}

func convertToDOT(ctx context.Context, source Source) (Output, error) {
	return stages[source.Stage](ctx, source)
}

func writeTransitionSystem(ctx context.Context, source Source) (Output, error) {
	output, leftOut, err := writeRuns(ctx, source, func(c *cfsm.Conversation, fidelity Fidelity) (Output, error) {
		flat, err := c.Runs.Flatten(source.Budget(ctx))
		if err != nil {
			return Output{Fidelity: fidelity}, err
		}
		return Output{Data: dot.Automaton(flat, namer(c)), Fidelity: fidelity}, nil
	})
	output.Causes = leftOut
	return output, err
}
