package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// Selection is one model of the inputs: a collaboration over one or more files, a choreography, or a text's content.
type Selection struct {
	Inputs []*Parsed
	// Sources is set for a collaboration, and Choreography for a choreography.
	Sources      []meaning.Source
	Choreography *bpmn.Collaboration

	// Wires, Project and Orders are as in [meaning.Options].
	Wires   map[string]meaning.Wire
	Project []*meaning.Ties
	Orders  meaning.Orders
	// Participants gives the participant that a process or pool belongs to, by the key of its id or name.
	Participants map[string]string
}

// Element is the collaboration or choreography. It is empty for a text, and for processes without a collaboration.
func (s Selection) Element() *bpmn.Element {
	for _, source := range s.Sources {
		if source.Collaboration != nil {
			return &source.Collaboration.Element
		}
	}
	if s.Choreography != nil {
		return &s.Choreography.Element
	}
	return &bpmn.Element{}
}

// IsGlobal tells whether the model describes the conversation itself, and not its parties.
func (s Selection) IsGlobal() bool {
	return s.Choreography != nil || s.Inputs[0].Global != nil || s.Inputs[0].Classic != nil
}

// Channels is what the model's language assumes: engines keep messages until they are asked for, and the theory's
// machines have queues.
func (s Selection) Channels() cfsm.Channels {
	if s.Inputs[0].Document != nil {
		return cfsm.Mailbox
	}
	return cfsm.FIFO
}

// models lists the models of one file, collaborations first. There is at least one.
func (in *Parsed) models() (all []Selection) {
	self := []*Parsed{in}
	if in.Document == nil {
		return []Selection{{Inputs: self}}
	}
	collaborations := meaning.Collaborations(in.Document)
	choreographies := meaning.Choreographies(in.Document)
	// Tools save an empty collaboration beside a choreography, and an empty choreography beside a collaboration.
	hasMessageFlows := len(collaborations) > 0 && len(collaborations[0].MessageFlows) > 0
	if len(collaborations) == 0 {
		collaborations = []*bpmn.Collaboration{nil} // the file's processes, without pools
	}
	if hasMessageFlows || len(choreographies) == 0 {
		for _, c := range collaborations {
			source := meaning.Source{Document: in.Document, Collaboration: c}
			all = append(all, Selection{Inputs: self, Sources: []meaning.Source{source}})
		}
	}
	for _, c := range choreographies {
		if !hasMessageFlows || len(c.Nodes) > 0 {
			all = append(all, Selection{Inputs: self, Choreography: c})
		}
	}
	return all
}

func selects(selector string, e *bpmn.Element) bool {
	return e.ID == selector || e.Name != "" && meaning.Key(e.Name) == meaning.Key(selector)
}

// selected keeps the models that the selector names. It also finds a choreography that only others call.
func (in *Parsed) selected(among []Selection, selector string) (found []Selection) {
	if selector == "" || in.Document == nil {
		return slices.Clone(among)
	}
	for _, s := range among {
		if selects(selector, s.Element()) {
			found = append(found, s)
		}
	}
	if len(found) > 0 {
		return found
	}
	for _, c := range in.Document.Choreographies {
		if selects(selector, &c.Element) {
			return []Selection{{Inputs: []*Parsed{in}, Choreography: c}}
		}
	}
	return nil
}

// askToSelect is the error that lists the models to pick from.
func (in *Parsed) askToSelect(among []Selection, problem string) error {
	var list []string
	for _, s := range among {
		if e := s.Element(); e.Name == "" {
			list = append(list, fmt.Sprintf("%s (line %d)", e.ID, e.Line))
		} else {
			list = append(list, fmt.Sprintf(`%s ("%s", line %d)`, e.ID, e.Name, e.Line))
		}
	}
	cause := problem + "; pick one with --select: " + strings.Join(list, ", ")
	return &bpmn.Error{File: in.Name, Line: among[0].Element().Line, Cause: cause}
}

// sort is one of the two sorts of model, by its name in messages.
type sort string

const (
	collaboration sort = "collaboration"
	choreography  sort = "choreography"
)

func (wanted sort) keep(models []Selection) []Selection {
	return slices.DeleteFunc(models, func(s Selection) bool { return s.IsGlobal() != (wanted == choreography) })
}

// selector names a model by its id or name. An empty one names any.
type selector struct {
	name string
	// shared says that the name may be meant for another file, so that it need not name anything here.
	shared bool
}

// sole returns the one model of a sort that is meant.
func (in *Parsed) sole(wanted sort, by selector) (Selection, error) {
	all := wanted.keep(in.models())
	found := wanted.keep(in.selected(all, by.name))
	if len(found) == 0 && by.shared {
		found = all
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(all) == 0:
		return Selection{}, &bpmn.Error{File: in.Name, Cause: fmt.Sprintf("it holds no %s", wanted)}
	case len(found) == 0:
		return Selection{}, in.askToSelect(all, fmt.Sprintf("it holds no %s %q", wanted, by.name))
	}
	return Selection{}, in.askToSelect(found, fmt.Sprintf("it holds more than one %s", wanted))
}
