package conformance

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/gmst"
)

// Format is a kind of output.
type Format string

// The formats. Global and Local are generalised session types; FSM is the machines as KMC and ChorGram read them.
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
func Formats() []Format {
	return []Format{BPMN, SVG, PNG, HTML, Mermaid, Global, Local, Classic, Scribble, FSM, PNML, DOT}
}

// FormatOf tells a format from a file's extension. It is BPMN for one that names no other.
func FormatOf(file string) Format {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(file), "."))
	if format, known := map[string]Format{"htm": HTML, "mmd": Mermaid, "scr": Scribble, "gv": DOT}[extension]; known {
		return format
	}
	if slices.Contains(Formats(), Format(extension)) {
		return Format(extension)
	}
	return BPMN
}

func (j *job) checkFormat(to Format, allowed []Format) error {
	if slices.Contains(allowed, to) {
		return nil
	}
	return &bpmn.Error{File: j.File, Cause: fmt.Sprintf("cannot write %q here; the formats are %s", to, strings.Trim(fmt.Sprint(allowed), "[]"))}
}

// Convert derives the choreography of the files, which are one system, and returns it or an earlier stage in the
// given format. A choreography or global type is taken as it is. The output is nil if nothing can be written.
func Convert(ctx context.Context, options Options, to Format, files ...File) (output []byte, result *Result) {
	options.Illustrate = options.Illustrate || to == HTML
	page := false
	result = run(ctx, files, options, func(ctx context.Context, j *job) error {
		if err := j.checkFormat(to, Formats()); err != nil {
			return err
		}
		s, err := convertible(files, options.Select)
		if err == nil {
			err = j.check(ctx, s)
		}
		if err != nil {
			return err
		}
		if options.Strict && j.SessionCompatible != Yes {
			j.least = ExitErrors
			return nil
		}
		if page = to == HTML; page && j.parties != nil && len(j.parties.Messages) == 0 {
			return nil
		}
		// A page still shows the findings if there is no choreography to draw.
		output, err = j.write(ctx, to)
		return err
	})
	if result.least >= ExitUnusable || output == nil && !page {
		result.Fidelity = ""
		return nil, result
	}
	if page {
		output = Page(result)
	}
	return output, result
}

// convertible prefers a file's collaboration to its choreography, unless the wish names that.
func convertible(files []File, wish string) (subject, error) {
	inputs, err := loadAll(files)
	if err != nil {
		return subject{}, err
	}
	if found := inputs[0].selected(inputs[0].subjects(), wish); len(inputs) == 1 && len(found) > 0 && found[0].global() {
		return inputs[0].sole(wish, true, false)
	}
	return system(inputs, wish, false)
}

// errNoRun ends the work for a collaboration that has nothing to draw. Its errors have been reported.
var errNoRun = errors.New("no run of the model completes, so there is no conversation to write")

// conversation returns the runs that the job's model stands for, and sets the fidelity.
func (j *job) conversation(ctx context.Context) (*cfsm.Conversation, error) {
	if j.parties == nil || j.parties.projected {
		if j.plan.Runs.Len() == 0 {
			return nil, inexpressible{errNoRun}
		}
		return &cfsm.Conversation{Interactions: j.plan.Interactions, Runs: j.plan.Runs}, nil
	}
	if len(j.parties.Messages) == 0 {
		return nil, &bpmn.Error{File: j.File, Line: j.parties.Origin.Line, Cause: "no message passes between pools in this model, so there is no choreography to draw"}
	}
	j.progress("deriving the conversation")
	c, err := j.parties.converse(ctx)
	switch {
	case err != nil:
		return nil, err
	case c.Runs.Len() == 0:
		return nil, inexpressible{errNoRun}
	case j.Verdict == Unsafe:
		j.Fidelity = Partial
	case c.Crossing || j.Verdict == Bounded:
		j.Fidelity = SendOrder
	default:
		j.Fidelity = Exact
	}
	return c, nil
}

// caption says on the diagram what it does not show.
func caption(fidelity Fidelity, c *cfsm.Conversation) string {
	var parts []string
	if fidelity == Partial {
		parts = append(parts, "Partial: the collaboration is unsafe. This diagram shows only the runs that complete.")
	}
	if len(c.Runs.Labels()) == 0 {
		parts = append(parts, "No run that completes has a message.")
	}
	if c.Crossing {
		parts = append(parts, "Messages can cross, so the diagram shows the order in which they are sent.")
	}
	if c.Bound > 0 {
		parts = append(parts, fmt.Sprintf("It covers runs in which at most %d messages wait on a channel.", c.Bound))
	} else if fidelity == SendOrder && !c.Crossing {
		parts = append(parts, "The check was bounded, so the collaboration may have further runs.")
	}
	return strings.Join(parts, " ")
}

// draw lays out the choreography of a global type, and returns its XML once that has been read back and has played
// exactly the conversation.
func (j *job) draw(ctx context.Context, g *gmst.Global, c *cfsm.Conversation) ([]byte, error) {
	j.progress("drawing the choreography")
	var model *meaning.Model
	if j.parties != nil && !j.parties.projected {
		model = j.parties.model
	}
	names := meaning.Spell(c.Interactions)
	doc := meaning.Draw(renamed(g, c.Interactions, names), model, meaning.Style{OneWay: j.options.OneWay, Note: caption(j.Fidelity, c)})
	diagram, err := j.layOut(ctx, doc, doc.Choreographies[0])
	if err != nil {
		return nil, err
	}
	doc.Diagrams = []*bpmn.Diagram{diagram}
	text, err := doc.Write()
	if err != nil {
		return nil, err
	}
	j.progress("playing the diagram against the conversation")
	written, err := bpmn.Read("the diagram", text)
	if err != nil {
		return nil, inexpressible{fmt.Errorf("the diagram is too large to be checked and written: %s", err.Error())}
	}
	played, err := meaning.Perform(ctx, written, written.Choreographies[0], j.search)
	if isLimit(err) {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("the diagram cannot be played: %s", err.Error())
	}
	ours, theirs, err := sameNames(names, played.Interactions).relabel(j.budget(ctx), c.Runs, played.Runs)
	if err != nil {
		return nil, err
	}
	difference, err := lts.Compare(j.budget(ctx), ours, theirs, lts.Equal)
	if err == nil && (difference != nil || len(played.Stuck) > 0 || played.Crowded != nil) {
		err = errors.New("the diagram does not have the runs of the conversation, so it was not written")
	}
	if err == nil {
		j.drawn = doc
	}
	return text, err
}

// renamed returns the type with each of the sorted interactions replaced by the name at its index.
func renamed(g *gmst.Global, interactions, names []cfsm.Interaction) *gmst.Global {
	out := &gmst.Global{Start: g.Start, Equations: slices.Clone(g.Equations)}
	for i, e := range out.Equations {
		if at, found := slices.BinarySearchFunc(interactions, e.Message, cfsm.Interaction.Compare); found {
			out.Equations[i].Message = names[at]
		}
	}
	return out
}
