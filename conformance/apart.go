package conformance

import (
	"fmt"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/outcome"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// suggestTogether adds a note to the first result whose file sends what only other files wait for. It drops the ties
// of all.
func suggestTogether(options Options, results []*Result) {
	defer func() {
		for _, r := range results {
			r.ties = nil
		}
	}()
	awaitedIn := map[string][]string{}
	for _, r := range results {
		if r.ties != nil {
			for _, name := range r.ties.Awaits {
				awaitedIn[meaning.Key(name)] = append(awaitedIn[meaning.Key(name)], r.File)
			}
		}
	}
	for _, r := range results {
		if r.ties == nil {
			continue
		}
		for _, name := range r.ties.Sends {
			if files := awaitedIn[meaning.Key(name)]; len(files) > 0 && !slices.Contains(files, r.File) {
				r.note(options, finding.New(rule.CheckedApart, fmt.Sprintf(`This file sends "%s", which %s waits for, `+
					"but each file was checked by itself. Use --together to check that they fit.", name, files[0])))
				return
			}
		}
	}
}

// note adds a finding to a finished result, as the configuration rates it.
func (r *Result) note(options Options, f finding.Finding) {
	open, silenced := outcome.Rate([]finding.Cause{finding.Alone(f)}, options.config().PolicyWithoutInputs(r.File))
	for _, rated := range open {
		r.Findings = append(r.Findings, publicFinding(rated, r.File))
	}
	for _, rated := range silenced {
		r.Silenced = append(r.Silenced, publicFinding(rated, r.File))
	}
}
