package report

import (
	"encoding/json"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// jsonVersion stays the same when fields are added.
const jsonVersion = 1

type jsonReport struct {
	Version int                   `json:"version"`
	Results []*conformance.Result `json:"results"`
}

func renderJSON(results []*conformance.Result, _ Options) ([]byte, error) {
	if results == nil {
		results = []*conformance.Result{} // [] and not null
	}
	return indentedJSON(jsonReport{Version: jsonVersion, Results: results})
}

func indentedJSON[T jsonReport | sarifLog](document T) ([]byte, error) {
	data, err := json.MarshalIndent(document, "", "  ")
	return append(data, '\n'), err
}
