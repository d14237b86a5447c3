package config

import (
	"context"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// silence accepts the findings that meet all of its conditions. An empty condition is always met.
type silence struct {
	rule    rule.Name
	element string
	xpath   string
	// files is a pattern for absolute paths.
	files  string
	reason string
	line   int
}

// element is an element's id with its file, since ids are unique only within one.
type element struct{ file, id string }

// Policy is a configuration, applied to the files of one model. The zero value changes and accepts nothing.
type Policy struct {
	config Config
	// file is where a finding is that names no file.
	file string
	// picked holds the elements that each silence's XPath picks.
	picked []map[element]bool
}

// Policy evaluates the configuration's XPaths on the inputs. A finding that names no file is in the given one.
func (c Config) Policy(ctx context.Context, file string, inputs []*input.Parsed) (Policy, error) {
	policy := c.PolicyWithoutInputs(file)
	for i, s := range c.silences {
		picked, err := s.pick(ctx, inputs)
		if work.IsLimit(err) {
			return Policy{}, err
		}
		if err != nil {
			return Policy{}, &bpmn.Error{File: c.file, Line: s.line, Cause: err.Error()}
		}
		policy.picked[i] = picked
	}
	return policy, nil
}

// PolicyWithoutInputs is the policy while no input has been read, so that XPaths pick nothing.
func (c Config) PolicyWithoutInputs(file string) Policy {
	return Policy{config: c, file: file, picked: make([]map[element]bool, len(c.silences))}
}

func (s silence) pick(ctx context.Context, inputs []*input.Parsed) (map[element]bool, error) {
	picked := map[element]bool{}
	for _, in := range inputs {
		if s.xpath == "" || in.Document == nil {
			continue
		}
		ids, err := in.Document.SelectContext(ctx, s.xpath)
		if err != nil {
			return nil, err
		}
		for _, id := range ids {
			picked[element{file: in.Name, id: id}] = true
		}
	}
	return picked, nil
}

// Severity is the severity that replaces the rule's own, or "".
func (p Policy) Severity(name rule.Name) rule.Severity { return p.config.severities[name] }

// HasSilences tells whether any finding could be accepted.
func (p Policy) HasSilences() bool { return len(p.config.silences) > 0 }

// Accepts gives the reason why a finding is silenced, or "".
func (p Policy) Accepts(f finding.Finding) string {
	if !p.HasSilences() {
		return ""
	}
	chief, related := f.Locate(p.file)
	places := slices.Concat(related, []finding.Location{chief})
	counts := func(id string) bool { return len(f.SilencedBy) == 0 || slices.Contains(f.SilencedBy, id) }
	for i, s := range p.config.silences {
		isPicked := func(at finding.Location) bool {
			return p.picked[i][element{file: at.File, id: at.Element}] && counts(at.Element)
		}
		ruleFits := s.rule == "" || s.rule == f.Rule
		elementFits := s.element == "" || slices.Contains(f.Elements, s.element) && counts(s.element)
		xpathFits := s.xpath == "" || slices.ContainsFunc(places, isPicked)
		if ruleFits && elementFits && xpathFits && s.covers(chief.File) {
			return s.reason
		}
	}
	return ""
}

func (s silence) covers(file string) bool {
	if s.files == "" {
		return true
	}
	return matchesPath(s.files, file)
}
