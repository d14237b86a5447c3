package conformance

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// subject is one model of the inputs: a collaboration over one or more files, a choreography, or a text's content.
type subject struct {
	inputs       []*input
	sources      []meaning.Source
	choreography *bpmn.Collaboration
}

func (s subject) element() *bpmn.Element {
	for _, source := range s.sources {
		if source.Collaboration != nil {
			return &source.Collaboration.Element
		}
	}
	return &cmp.Or(s.choreography, &bpmn.Collaboration{}).Element
}

// global tells whether the subject describes the conversation itself, and not its parties.
func (s subject) global() bool {
	return s.choreography != nil || s.inputs[0].global != nil || s.inputs[0].classic != nil
}

func (s subject) channels() cfsm.Channels {
	if s.inputs[0].doc != nil {
		return cfsm.Mailbox
	}
	return cfsm.FIFO
}

// subjects lists the models of one file, collaborations first.
func (in *input) subjects() (all []subject) {
	if in.doc == nil {
		return []subject{{inputs: []*input{in}}}
	}
	collaborations, choreographies := meaning.Collaborations(in.doc), meaning.Choreographies(in.doc)
	talks := len(collaborations) > 0 && len(collaborations[0].MessageFlows) > 0
	if len(collaborations) == 0 {
		collaborations = []*bpmn.Collaboration{nil}
	}
	for _, c := range collaborations {
		if talks || len(choreographies) == 0 {
			all = append(all, subject{inputs: []*input{in}, sources: []meaning.Source{{Document: in.doc, Collaboration: c}}})
		}
	}
	for _, c := range choreographies {
		if !talks || len(c.Nodes) > 0 {
			all = append(all, subject{inputs: []*input{in}, choreography: c})
		}
	}
	return all
}

func selects(wish string, e *bpmn.Element) bool {
	return e.ID == wish || e.Name != "" && meaning.Key(e.Name) == meaning.Key(wish)
}

// selected keeps the subjects that the wish names. It also finds a choreography that only others call.
func (in *input) selected(subjects []subject, wish string) []subject {
	if wish == "" || in.doc == nil {
		return subjects
	}
	found := slices.DeleteFunc(slices.Clone(subjects), func(s subject) bool { return !selects(wish, s.element()) })
	for _, c := range in.doc.Choreographies {
		if len(found) == 0 && selects(wish, &c.Element) {
			found = append(found, subject{inputs: []*input{in}, choreography: c})
		}
	}
	return found
}

func (in *input) choose(among []subject, problem string) error {
	var list []string
	for _, s := range among {
		e := s.element()
		if list = append(list, fmt.Sprintf("%s (line %d)", e.ID, e.Line)); e.Name != "" {
			list[len(list)-1] = fmt.Sprintf(`%s ("%s", line %d)`, e.ID, e.Name, e.Line)
		}
	}
	return &bpmn.Error{File: in.name, Line: among[0].element().Line, Cause: problem + "; pick one with --select: " + strings.Join(list, ", ")}
}

// sole returns the one subject that is meant, among those that are global or else those that are not. With lenient,
// a wish that names nothing here may be meant for another file.
func (in *input) sole(wish string, global, lenient bool) (subject, error) {
	suits := func(subjects []subject) []subject {
		return slices.DeleteFunc(subjects, func(s subject) bool { return s.global() != global })
	}
	all, kind := suits(in.subjects()), map[bool]string{false: "collaboration", true: "choreography"}[global]
	found := suits(in.selected(slices.Clone(all), wish))
	if len(found) == 0 && lenient {
		found = all
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(all) == 0:
		return subject{}, &bpmn.Error{File: in.name, Cause: "it holds no " + kind}
	case len(found) == 0:
		return subject{}, in.choose(all, fmt.Sprintf("it holds no %s %q", kind, wish))
	}
	return subject{}, in.choose(found, fmt.Sprintf("it holds more than one %s", kind))
}

// system loads files as one system of parties. A single file may be anything but a choreography.
func system(inputs []*input, wish string, lenient bool) (subject, error) {
	if len(inputs) == 1 {
		return inputs[0].sole(wish, false, lenient)
	}
	joined := subject{inputs: inputs}
	for _, in := range inputs {
		if in.doc == nil {
			return joined, &bpmn.Error{File: in.name, Cause: "only BPMN files can be joined into one system"}
		}
		s, err := in.sole(wish, false, true)
		if err != nil {
			return joined, err
		}
		joined.sources = append(joined.sources, s.sources...)
	}
	return joined, nil
}
