package conformance

import (
	"encoding/json"

	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
)

// Answer is yes, no or undecided. In JSON it is true, false or null.
type Answer uint8

// The answers. NotAsked is the zero value.
const (
	NotAsked  = Answer(outcome.NotAsked)
	Undecided = Answer(outcome.Undecided)
	No        = Answer(outcome.No)
	Yes       = Answer(outcome.Yes)
)

// MarshalJSON implements [encoding/json.Marshaler].
func (a Answer) MarshalJSON() ([]byte, error) {
	switch a {
	case Yes:
		return []byte("true"), nil
	case No:
		return []byte("false"), nil
	default:
		return []byte("null"), nil
	}
}

// UnmarshalJSON implements [encoding/json.Unmarshaler].
func (a *Answer) UnmarshalJSON(data []byte) error {
	var holds *bool
	if err := json.Unmarshal(data, &holds); err != nil {
		return err
	}
	if holds == nil {
		*a = Undecided
	} else {
		*a = Answer(outcome.Whether(*holds))
	}
	return nil
}
