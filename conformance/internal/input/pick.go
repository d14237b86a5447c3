package input

import (
	"errors"
	"fmt"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// Each returns every model of a single file that the name selects, or all of them if it is empty. Several files are
// one system.
func Each(inputs []*Parsed, name string) ([]Selection, error) {
	if len(inputs) > 1 {
		joined, err := system(inputs, selector{name: name})
		return []Selection{joined}, err
	}
	in := inputs[0]
	all := in.models()
	if found := in.selected(all, name); len(found) > 0 {
		return found, nil
	}
	return nil, in.askToSelect(all, fmt.Sprintf("it holds no model %q", name))
}

// One returns the model to convert. It prefers a file's collaboration to its choreography, unless that is named.
func One(inputs []*Parsed, name string) (Selection, error) {
	if in := inputs[0]; len(inputs) == 1 {
		found := in.selected(in.models(), name)
		if len(found) > 0 && found[0].IsGlobal() {
			return Choreography(in, name)
		}
	}
	return system(inputs, selector{name: name})
}

// Choreography returns the choreography or global type of a file.
func Choreography(in *Parsed, name string) (Selection, error) {
	return in.sole(choreography, selector{name: name})
}

// Pair returns a system and the choreography that it must follow. That is in the last file, and the system in the
// others; a single file holds both.
func Pair(inputs []*Parsed, name string) (actual, agreed Selection, err error) {
	by := selector{name: name, shared: true}
	actual, err = system(inputs[:max(1, len(inputs)-1)], by)
	if err != nil {
		unusable, is := errors.AsType[*bpmn.Error](err)
		if is && len(inputs) > 1 && inputs[0].models()[0].IsGlobal() {
			unusable.Cause += "; name the collaboration first, and the choreography last"
		}
		return Selection{}, Selection{}, err
	}
	last := inputs[len(inputs)-1]
	agreed, err = last.sole(choreography, by)
	if err == nil || len(actual.Sources) == 0 || actual.Sources[0].Collaboration == nil {
		return actual, agreed, err
	}
	// Of several choreographies, the collaboration's own reference may still pick one.
	for _, id := range actual.Sources[0].Collaboration.Choreographies {
		if referred, problem := Choreography(last, id); problem == nil {
			return actual, referred, nil
		}
	}
	return Selection{}, Selection{}, err
}

// system takes files as one system of parties. A single file may be anything but a choreography.
func system(inputs []*Parsed, by selector) (Selection, error) {
	if len(inputs) == 1 {
		return inputs[0].sole(collaboration, by)
	}
	members := make([]Selection, len(inputs))
	for i, in := range inputs {
		var err error
		if members[i], err = in.member(by.name); err != nil {
			return Selection{}, err
		}
	}
	return Join(members...), nil
}
