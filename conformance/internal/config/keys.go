package config

import (
	"path/filepath"

	"go.yaml.in/yaml/v3"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// reader fills a configuration from the keys of format version 1.
type reader struct {
	tree
	config Config
}

func (r *reader) top(n *yaml.Node) {
	// The version comes first, because a later one may well have keys that this one does not know.
	version := r.version(n)
	r.record(n, fields{
		"version":          func(*yaml.Node) {},
		"channels":         r.channels,
		"limits":           r.limits,
		"rules":            r.severities,
		"names":            r.names,
		"shared-decisions": r.each(r.sharedDecision),
		"elements":         r.elements,
		"participants":     r.participants,
		"pairs":            r.each(r.pair),
		"silence":          r.each(r.silence),
	})
	if version == "" {
		r.fail(n, `the configuration needs the line "version: 1"`)
	}
}

func (r *reader) version(top *yaml.Node) (version string) {
	r.entries(top, func(key, value *yaml.Node) {
		if key.Value != "version" {
			return
		}
		version = r.text(value)
		if version != "1" {
			r.fail(value, "this release reads version 1 of the configuration, not %q", version)
		}
	})
	return version
}

func (r *reader) channels(n *yaml.Node) {
	r.config.Channels = oneOf(&r.tree, n, cfsm.Mailbox, cfsm.FIFO, cfsm.Unordered)
}

func (r *reader) limits(n *yaml.Node) {
	r.record(n, fields{
		"bound":      func(n *yaml.Node) { r.config.Bound = r.count(n) },
		"max-states": func(n *yaml.Node) { r.config.MaxStates = r.count(n) },
		"timeout":    func(n *yaml.Node) { r.config.Timeout = r.duration(n) },
	})
}

func (r *reader) severities(n *yaml.Node) {
	r.entries(n, func(key, value *yaml.Node) {
		name := r.ruleName(key)
		r.config.severities[name] = oneOf(&r.tree, value, rule.Error, rule.Warning, rule.Note, rule.Off)
	})
}

func (r *reader) ruleName(n *yaml.Node) rule.Name {
	name := rule.Name(r.text(n))
	entry, known := rule.Lookup(name)
	if !known {
		r.fail(n, "there is no rule %q; did you mean %q?", name, rule.Nearest(string(name)))
	} else if entry.Fixed {
		r.fail(n, "the rule %s cannot be changed or silenced", name)
	}
	return name
}

func (r *reader) names(n *yaml.Node) {
	r.record(n, fields{
		"participants": func(n *yaml.Node) { r.config.Names.Participants = r.namePairs(n) },
		"messages":     func(n *yaml.Node) { r.config.Names.Messages = r.namePairs(n) },
	})
}

func (r *reader) namePairs(n *yaml.Node) match.NamePairs {
	pairs := match.NamePairs{}
	r.entries(n, func(key, value *yaml.Node) { pairs.Add(key.Value, r.text(value)) })
	return pairs
}

func (r *reader) sharedDecision(n *yaml.Node) {
	gateways := r.list(n)
	if len(gateways) != 2 {
		r.fail(n, "a shared decision is a list of two gateways")
		return
	}
	r.config.Shared = append(r.config.Shared, [2]string{r.text(gateways[0]), r.text(gateways[1])})
}

func (r *reader) pair(n *yaml.Node) {
	var pair Pair
	var choreography []string
	r.record(n, fields{
		"collaboration": func(n *yaml.Node) { pair.Files = r.filePaths(n) },
		"choreography":  func(n *yaml.Node) { choreography = []string{r.filePath(n)} },
		"relation":      func(n *yaml.Node) { pair.Relation = oneOf(&r.tree, n, match.Relations()...) },
		"participant":   func(n *yaml.Node) { pair.Participant = r.text(n) },
		"select":        func(n *yaml.Node) { pair.Select = r.text(n) },
	})
	if len(pair.Files) == 0 || len(pair.Files) > 1 && choreography == nil {
		r.fail(n, "a pair needs a collaboration, and a choreography unless one file holds both")
	}
	pair.Files = append(pair.Files, choreography...)
	r.config.Pairs = append(r.config.Pairs, pair)
}

// filePaths reads one path, or a list of them.
func (r *reader) filePaths(n *yaml.Node) (paths []string) {
	for _, item := range r.oneOrMore(n) {
		paths = append(paths, r.filePath(item))
	}
	return paths
}

func (r *reader) silence(n *yaml.Node) {
	s := silence{line: n.Line}
	r.record(n, fields{
		"rule":    func(n *yaml.Node) { s.rule = r.ruleName(n) },
		"element": func(n *yaml.Node) { s.element = r.text(n) },
		"reason":  func(n *yaml.Node) { s.reason = r.text(n) },
		"file":    func(n *yaml.Node) { s.files = r.filePattern(n) },
		"xpath":   func(n *yaml.Node) { s.xpath = r.xpath(n) },
	})
	if s.reason == "" {
		r.fail(n, "a silenced finding needs a reason")
	}
	if s.element == "" && s.xpath == "" && (s.rule == "" || s.files == "") {
		r.fail(n, "say what to silence: an element, an xpath, or a rule in a file")
	}
	r.config.silences = append(r.config.silences, s)
}

func (r *reader) filePattern(n *yaml.Node) string {
	pattern := filepath.FromSlash(r.text(n))
	if _, err := filepath.Match(pattern, ""); err != nil {
		r.fail(n, "the pattern %q is not valid", n.Value)
	}
	return patternFrom(filepath.Dir(r.file), pattern)
}

func (r *reader) xpath(n *yaml.Node) string {
	expression := r.text(n)
	if _, err := new(bpmn.Document).Select(expression); err != nil {
		r.fail(n, "%v", err)
	}
	return expression
}
