package report

import (
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// The objects of SARIF 2.1.0, as far as the report uses them. Its levels have the names of the severities.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool    sarifTool     `json:"tool"`
		Results []sarifResult `json:"results"`
	}
	sarifTool struct {
		Driver sarifDriver `json:"driver"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version,omitempty"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               conformance.Rule   `json:"id"`
		ShortDescription sarifMessage       `json:"shortDescription"`
		Help             sarifMessage       `json:"help"`
		Default          sarifConfiguration `json:"defaultConfiguration"`
	}
	sarifConfiguration struct {
		Level conformance.Severity `json:"level"`
	}
	sarifMessage struct {
		Text string `json:"text"`
	}
	sarifResult struct {
		RuleID       conformance.Rule     `json:"ruleId"`
		Level        conformance.Severity `json:"level"`
		Message      sarifMessage         `json:"message"`
		Locations    []sarifLocation      `json:"locations"`
		Related      []sarifLocation      `json:"relatedLocations,omitempty"`
		Suppressions []sarifSuppression   `json:"suppressions,omitempty"`
	}
	sarifLocation struct {
		ID       int                    `json:"id,omitempty"`
		Physical sarifPhysicalLocation  `json:"physicalLocation"`
		Logical  []sarifLogicalLocation `json:"logicalLocations,omitempty"`
	}
	sarifPhysicalLocation struct {
		Artifact sarifArtifactLocation `json:"artifactLocation"`
		Region   sarifRegion           `json:"region"`
	}
	sarifArtifactLocation struct {
		URI string `json:"uri"`
	}
	sarifRegion struct {
		Line   int `json:"startLine"`
		Column int `json:"startColumn,omitempty"`
	}
	sarifLogicalLocation struct {
		Name string `json:"name"`
	}
	sarifSuppression struct {
		Kind          string `json:"kind"`
		Justification string `json:"justification"`
	}
)

// sarifLiteral escapes a message, in which brackets make links and braces placeholders.
var sarifLiteral = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, "{", "{{", "}", "}}")

// renderSARIF writes one run, with a result for each finding. A silenced finding is a suppressed result.
func renderSARIF(results []*conformance.Result, options Options) ([]byte, error) {
	run := sarifRun{
		Tool:    sarifTool{Driver: sarifDriver{Name: toolName, Version: options.Version, Rules: sarifRules()}},
		Results: []sarifResult{}, // null would say that the tool did not get to run
	}
	for _, result := range results {
		for _, f := range slices.Concat(result.Findings, result.Silenced) {
			run.Results = append(run.Results, sarifResultOf(f))
		}
	}
	return indentedJSON(sarifLog{
		Schema:  "https://json.schemastore.org/sarif-2.1.0.json",
		Version: "2.1.0",
		Runs:    []sarifRun{run},
	})
}

func sarifRules() []sarifRule {
	var rules []sarifRule
	for _, e := range conformance.Rules() {
		rules = append(rules, sarifRule{
			ID:               e.Rule,
			ShortDescription: sarifMessage{Text: e.Meaning},
			Help:             sarifMessage{Text: e.Example + " " + e.Remedy},
			Default:          sarifConfiguration{Level: e.Severity},
		})
	}
	return rules
}

func sarifResultOf(f conformance.Finding) sarifResult {
	result := sarifResult{
		RuleID:    f.Rule,
		Level:     f.Severity,
		Message:   sarifMessage{Text: sarifLiteral.Replace(messageWithRun(f))},
		Locations: []sarifLocation{sarifLocationOf(f.Location)},
	}
	for i, place := range f.Related {
		related := sarifLocationOf(place)
		related.ID = i + 1 // the schema wants them all to differ, and two may be at one place
		result.Related = append(result.Related, related)
	}
	if f.Reason != "" {
		// "external" says that the suppression is not in the model's own file.
		result.Suppressions = []sarifSuppression{{Kind: "external", Justification: f.Reason}}
	}
	return result
}

func sarifLocationOf(place conformance.Location) sarifLocation {
	location := sarifLocation{Physical: sarifPhysicalLocation{
		Artifact: sarifArtifactLocation{URI: fileURI(place.File)},
		// Lines count from 1, so a finding about the whole file stands at its first line.
		Region: sarifRegion{Line: max(place.Line, 1), Column: place.Column},
	}}
	if place.Element != "" {
		location.Logical = []sarifLogicalLocation{{Name: place.Element}}
	}
	return location
}

// fileURI is a relative reference for a relative path, and a file: URI for an absolute one.
func fileURI(path string) string {
	uri := url.URL{Path: filepath.ToSlash(path)}
	if filepath.IsAbs(path) {
		uri.Scheme = "file"
		uri.Path = "/" + strings.TrimPrefix(uri.Path, "/") // C:/models needs the slash
	}
	return uri.String()
}
