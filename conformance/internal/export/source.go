package export

import (
	"context"
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/model"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Source is a verified model, and how to write it.
type Source struct {
	work.Settings
	// Choreography is set if one was read, and then counts. Otherwise System does.
	System       *model.System
	Choreography *model.Choreography
	Safety       cfsm.Verdict
	// Silent says that no drawn message is ever exchanged.
	Silent bool
	// Name is the model's name, or else that of its file.
	Name string
	// OutputFile is where the output will be kept, if that is known.
	OutputFile string

	// Projection is for Project. With Participant, the other parties are left out or are black boxes.
	Projection  *model.Projection
	Participant cfsm.Role
	// Document and Redrawn are for Layout: a file, and those of its choreographies that get a new diagram.
	Document *bpmn.Document
	Redrawn  []*bpmn.Collaboration

	Stage     Stage
	Order     Order
	Stuck     Stuck
	OneWay    bool
	PageWidth int
}

// Output is what a writer has made.
type Output struct {
	Data []byte
	// Fidelity is set once a system's conversation has been derived.
	Fidelity Fidelity
	// Derived is the choreography that was drawn for it, laid out and checked.
	Derived *bpmn.Document
	Causes  []finding.Cause
}

// warnOfTool adds a warning about the program that will read the output.
func (o *Output) warnOfTool(source Source, format string, args ...any) {
	var origin *cfsm.Origin
	if source.Choreography != nil {
		origin = &source.Choreography.Origin
	} else {
		origin = &source.System.Origin
	}
	o.Causes = append(o.Causes, finding.Alone(finding.New(rule.OtherTool, fmt.Sprintf(format, args...), origin)))
}

// Fidelity says how a diagram relates to its collaboration.
type Fidelity string

// The fidelities.
const (
	// Exact shows the synchronous runs of a safe collaboration.
	Exact Fidelity = "exact"
	// SendOrder shows the order of the sends, because messages cross or the search was bounded.
	SendOrder Fidelity = "send-order"
	// Partial shows those runs of an unsafe collaboration that complete, or those that get stuck too.
	Partial Fidelity = "partial"
)

// Write checks what no format can do without, and writes the model for Convert.
func Write(ctx context.Context, format Format, source Source) (Output, error) {
	if _, known := stages[source.Stage]; !known {
		cause := fmt.Sprintf("there is no stage %q; use machines, lts, net or global", source.Stage)
		return Output{}, &bpmn.Error{Cause: cause}
	}
	if source.Order != "" && source.Order != Received && source.Order != Sent {
		return Output{}, &bpmn.Error{Cause: fmt.Sprintf("there is no order %q; use received or sent", source.Order)}
	}
	if source.Choreography == nil {
		for message := range source.System.Messages {
			if message.From == message.To {
				return Output{}, inexpressible(
					"a machine sends a message to itself, which no choreography or session type can show")
			}
		}
	}
	return format.Convert(ctx, source)
}

func inexpressible(format string, args ...any) error {
	return finding.Inexpressible{Reason: fmt.Errorf(format, args...)}
}
