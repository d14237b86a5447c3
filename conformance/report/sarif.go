package report

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/url"
	"path/filepath"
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
		Tool       sarifTool     `json:"tool"`
		Results    []sarifResult `json:"results"`
		ColumnKind string        `json:"columnKind,omitempty"`
		Properties sarifCounts   `json:"properties"`
	}
	sarifCounts struct {
		Silenced     int `json:"silenced"`
		Omitted      int `json:"omitted"`
		OmittedFixes int `json:"omittedFixes,omitempty"`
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
		FullDescription  sarifMessage       `json:"fullDescription"`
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
		Fingerprints sarifFingerprints    `json:"partialFingerprints"`
		Fixes        []sarifFix           `json:"fixes,omitempty"`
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
	sarifFingerprints struct {
		Hash string `json:"primaryLocationLineHash"` // the only key that GitHub reads
	}
)

// sarifLiteral escapes a message, in which brackets make links and braces placeholders.
var sarifLiteral = strings.NewReplacer(`\`, `\\`, "[", `\[`, "]", `\]`, "{", "{{", "}", "}}")

// GitHub refuses a whole file that has more results in a run, and shows no more locations of one result.
const (
	maxSARIFResults   = 25_000
	maxSARIFLocations = 100
)

// renderSARIF writes one run, with a result for each finding. Silenced findings are only counted: GitHub ignores
// suppressions, and would open an alert for each.
func renderSARIF(results []*conformance.Result, options Options) ([]byte, error) {
	findings := gravestFirst(results)
	shown := findings[:min(len(findings), maxSARIFResults)]
	run := sarifRun{
		Tool:       sarifTool{Driver: sarifDriver{Name: toolName, Version: options.Version, Rules: sarifRules()}},
		Results:    []sarifResult{}, // null would say that the tool did not get to run
		Properties: sarifCounts{Silenced: countSilenced(results), Omitted: len(findings) - len(shown)},
	}
	occurrences := map[string]int{}
	fixes := sarifFixes{made: map[*conformance.Result]*sarifFix{}}
	for _, f := range shown {
		result := sarifResultOf(*f.Finding)
		hash := fingerprint(f)
		occurrences[hash]++
		result.Fingerprints.Hash = fmt.Sprintf("%s:%d", hash, occurrences[hash])
		result.Fixes = fixes.of(f)
		if len(result.Fixes) > 0 {
			run.ColumnKind = sarifColumnKind
		}
		run.Results = append(run.Results, result)
	}
	run.Properties.OmittedFixes = fixes.omitted
	return indentedJSON(sarifLog{
		Schema:  "https://json.schemastore.org/sarif-2.1.0.json",
		Version: "2.1.0",
		Runs:    []sarifRun{run},
	})
}

// fingerprint stays the same when a modeller moves or renames things, so that an alert keeps its history. It goes by
// the element's id, and by the message only in a text, which has no ids.
func fingerprint(f ranked) string {
	subject := cmp.Or(f.Element, f.Message)
	parts := []string{string(f.Rule), slashed(f.File), subject, slashed(f.result.Choreography), f.result.Participant}
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:8])
}

func sarifRules() []sarifRule {
	var rules []sarifRule
	for _, e := range conformance.Rules() {
		rules = append(rules, sarifRule{
			ID:               e.Rule,
			ShortDescription: sarifMessage{Text: e.Meaning},
			FullDescription:  sarifMessage{Text: e.Meaning + " " + e.Remedy},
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
	for i, place := range f.Related[:min(len(f.Related), maxSARIFLocations-1)] {
		related := sarifLocationOf(place)
		related.ID = i + 1 // the schema wants them all to differ, and two may be at one place
		result.Related = append(result.Related, related)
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
	uri := url.URL{Path: slashed(path)}
	if filepath.IsAbs(path) {
		uri.Scheme = "file"
		uri.Path = "/" + strings.TrimPrefix(uri.Path, "/") // C:/models needs the slash
	}
	return uri.String()
}
