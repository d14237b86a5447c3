package conformance

import "github.com/bpmnchor/bpmnchor/conformance/internal/export"

// Format is a kind of output.
type Format string

// Some of the formats; [Formats] lists them all. Global and Local are generalised session types, and FSM is the
// machines as KMC and ChorGram read them.
const (
	BPMN     Format = "bpmn"
	SVG      Format = "svg"
	PNG      Format = "png"
	HTML     Format = "html"
	Mermaid  Format = "mermaid"
	Global   Format = "global"
	Local    Format = "local"
	Classic  Format = "classic"
	Scribble Format = "scribble"
	FSM      Format = "fsm"
	PNML     Format = "pnml"
	DOT      Format = "dot"
)

// Formats lists what Convert can write.
func Formats() []Format { return formatsOf(export.Convert) }

// ProjectFormats lists what Project can write.
func ProjectFormats() []Format { return formatsOf(export.Project) }

// LayoutFormats lists what Layout can write.
func LayoutFormats() []Format { return formatsOf(export.Layout) }

func formatsOf(command export.Command) (formats []Format) {
	for _, name := range command.Names() {
		formats = append(formats, Format(name))
	}
	return formats
}

// FormatOf tells a format from a file's extension. It is BPMN for one that names no other.
func FormatOf(file string) Format { return Format(export.NameFor(file)) }

// Stage is a step of the pipeline, as DOT shows it.
type Stage string

// The stages. The zero value stands for GlobalStage.
const (
	MachineStage    = Stage(export.MachineStage)
	TransitionStage = Stage(export.TransitionStage)
	NetStage        = Stage(export.NetStage)
	GlobalStage     = Stage(export.GlobalStage)
)

// Order is the moment of a message that places it in a conversation.
type Order string

// The orders. The zero value stands for OrderReceived.
const (
	// OrderReceived shows messages as they are received, unless they can cross.
	OrderReceived = Order(export.Received)
	// OrderSent shows them as they are sent, and so has only the orders that the parties enforce.
	OrderSent = Order(export.Sent)
)
