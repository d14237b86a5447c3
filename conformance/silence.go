package conformance

import (
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// silence accepts the findings that meet all of its conditions.
type silence struct {
	rule                         Rule
	element, xpath, file, reason string
	line                         int
}

func (r *configReader) silence(n *yaml.Node) {
	s := silence{line: n.Line}
	r.record(n, fields{
		"rule":    func(n *yaml.Node) { s.rule = r.rule(n) },
		"element": r.into(&s.element),
		"reason":  r.into(&s.reason),
		"file": func(n *yaml.Node) {
			s.file = r.path(n)
			if _, err := filepath.Match(s.file, ""); err != nil {
				r.fail(n, "the pattern %q is not valid", n.Value)
			}
		},
		"xpath": func(n *yaml.Node) {
			s.xpath = r.text(n)
			if _, err := new(bpmn.Document).Select(s.xpath); err != nil {
				r.fail(n, "%v", err)
			}
		},
	})
	if s.reason == "" {
		r.fail(n, "a silenced finding needs a reason")
	}
	if s.element == "" && s.xpath == "" && (s.rule == "" || s.file == "") {
		r.fail(n, "say what to silence: an element, an xpath, or a rule in a file")
	}
	r.silences = append(r.silences, s)
}

// silencer returns a function that gives the reason why a finding is accepted, or "".
func (c *Config) silencer(inputs []*input) (func(Finding) string, error) {
	picked := make([]map[Location]bool, len(c.silences))
	for i, s := range c.silences {
		picked[i] = map[Location]bool{}
		for _, in := range inputs {
			if s.xpath == "" || in.doc == nil {
				continue
			}
			ids, err := in.doc.Select(s.xpath)
			if err != nil {
				return nil, &bpmn.Error{File: c.file, Line: s.line, Cause: err.Error()}
			}
			for _, id := range ids {
				picked[i][Location{File: in.name, Element: id}] = true
			}
		}
	}
	return func(f Finding) string {
		if f.Rule == InvalidInput || f.Rule == InternalError || f.Rule == NotExpressible {
			return ""
		}
		about := func(id string) bool { return len(f.chief) == 0 || slices.Contains(f.chief, id) }
		for i, s := range c.silences {
			if (s.rule == "" || s.rule == f.Rule) && (s.element == "" || slices.Contains(f.Elements, s.element) && about(s.element)) && s.covers(f.File) &&
				(s.xpath == "" || slices.ContainsFunc(append(slices.Clip(f.Related), f.Location), func(at Location) bool {
					return picked[i][Location{File: at.File, Element: at.Element}] && about(at.Element)
				})) {
				return s.reason
			}
		}
		return ""
	}, nil
}

func (s silence) covers(file string) bool {
	if s.file == "" {
		return true
	}
	pattern, _ := filepath.Abs(s.file)
	path, _ := filepath.Abs(file)
	matches, _ := filepath.Match(pattern, path) // the pattern was checked when it was read
	return matches
}
