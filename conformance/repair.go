package conformance

import "github.com/bpmnchor/bpmnchor/conformance/internal/repair/remedy"

// Repair is the edits that mend a model, as far as they do. The edited model has been checked.
type Repair struct {
	Edits []Edit `json:"edits"`
	// Passes says that the model passes the check after the edits.
	Passes bool `json:"passes"`
	// Made says that the result is that of the edited model. Otherwise the repair is a suggestion.
	Made bool `json:"made,omitempty"`
	// Files holds each file that the edits change.
	Files []Mended `json:"-"`
}

// Mended is a file after a repair.
type Mended struct {
	Name    string
	Content []byte
	// Original is the file before the repair.
	Original []byte
}

// Edit is one change that a modeller would make, such as a new branch with its events and flows.
type Edit struct {
	Kind EditKind `json:"kind"`
	// Text says it as a sentence, in the drawing's own words.
	Text string `json:"text"`
	// Location is the chief element, in the file before the repair.
	Location
	// Participants lists the pools that it changes.
	Participants []string `json:"participants"`
	// Elements lists the ids of the elements that it adds, changes or removes.
	Elements []string `json:"elements"`
	// AddsMessage says that there is a new message, to which the partner must agree.
	AddsMessage bool `json:"addsMessage"`
}

// EditKind is a sort of edit. Later releases may add more.
type EditKind string

// EditKinds lists the kinds of edit: connect, turn, wait, join, tell, take and swap.
func EditKinds() (kinds []EditKind) {
	for _, kind := range remedy.Kinds() {
		kinds = append(kinds, EditKind(kind))
	}
	return kinds
}
