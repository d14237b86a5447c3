package report

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver struct {
				Name    string      `json:"name"`
				Version string      `json:"version,omitempty"`
				Rules   []sarifRule `json:"rules"`
			} `json:"driver"`
		} `json:"tool"`
		Results []sarifResult `json:"results"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
	sarifRule struct {
		ID               conformance.Rule `json:"id"`
		ShortDescription sarifText        `json:"shortDescription"`
		Help             sarifText        `json:"help"`
		Default          struct {
			Level conformance.Severity `json:"level"`
		} `json:"defaultConfiguration"`
	}
	sarifResult struct {
		RuleID       conformance.Rule     `json:"ruleId"`
		Level        conformance.Severity `json:"level"`
		Message      sarifText            `json:"message"`
		Locations    []sarifLocation      `json:"locations"`
		Related      []sarifLocation      `json:"relatedLocations,omitempty"`
		Suppressions []sarifSuppression   `json:"suppressions,omitempty"`
	}
	sarifLocation struct {
		ID       int `json:"id,omitempty"`
		Physical struct {
			Artifact struct {
				URI string `json:"uri"`
			} `json:"artifactLocation"`
			Region struct {
				Line   int `json:"startLine"`
				Column int `json:"startColumn,omitempty"`
			} `json:"region"`
		} `json:"physicalLocation"`
		Logical []sarifName `json:"logicalLocations,omitempty"`
	}
	sarifName struct {
		Name string `json:"name"`
	}
	sarifSuppression struct {
		Kind          string `json:"kind"`
		Justification string `json:"justification"`
	}
)

func sarif(results []*conformance.Result, version string) sarifLog {
	run := sarifRun{Results: []sarifResult{}}
	run.Tool.Driver.Name, run.Tool.Driver.Version = "bpmnchor", version
	for _, e := range conformance.Rules() {
		rule := sarifRule{ID: e.Rule, ShortDescription: sarifText{e.Meaning}, Help: sarifText{e.Example + " " + e.Remedy}}
		rule.Default.Level = e.Severity
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, rule)
	}
	// In a message, brackets make links and braces placeholders.
	literal := strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, "{", "{{", "}", "}}")
	for _, r := range results {
		for _, f := range slices.Concat(r.Findings, r.Silenced) {
			result := sarifResult{RuleID: f.Rule, Level: f.Severity, Message: sarifText{literal.Replace(withRun(f))}, Locations: []sarifLocation{located(f.Location, 0)}}
			for i, place := range f.Related {
				result.Related = append(result.Related, located(place, i+1))
			}
			if f.Reason != "" {
				result.Suppressions = []sarifSuppression{{"external", f.Reason}}
			}
			run.Results = append(run.Results, result)
		}
	}
	return sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{run}}
}

func located(place conformance.Location, id int) sarifLocation {
	l, address := sarifLocation{ID: id}, url.URL{Path: filepath.ToSlash(place.File)}
	if filepath.IsAbs(place.File) {
		address.Scheme, address.Path = "file", "/"+strings.TrimPrefix(address.Path, "/")
	}
	l.Physical.Artifact.URI, l.Physical.Region.Line, l.Physical.Region.Column = address.String(), max(place.Line, 1), place.Column
	if place.Element != "" {
		l.Logical = []sarifName{{place.Element}}
	}
	return l
}
