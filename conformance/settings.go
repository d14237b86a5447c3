package conformance

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// configReader walks the YAML tree, which keeps lines, and remembers the first error.
type configReader struct {
	*Config
	err error
}

func (r *configReader) fail(n *yaml.Node, format string, args ...any) {
	if r.err == nil {
		r.err = &bpmn.Error{File: r.file, Line: n.Line, Cause: fmt.Sprintf(format, args...)}
	}
}

// content returns the children of a mapping or a list. Nothing at all counts as an empty one.
func (r *configReader) content(n *yaml.Node, kind yaml.Kind, wanted string) []*yaml.Node {
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	if n.Kind != kind && n.Tag != "!!null" {
		r.fail(n, "expected %s here", wanted)
	}
	if n.Kind != kind || r.err != nil {
		return nil
	}
	return n.Content
}

func (r *configReader) entries(n *yaml.Node, each func(key, value *yaml.Node)) {
	seen := map[string]bool{}
	for pair := range slices.Chunk(r.content(n, yaml.MappingNode, "keys with values"), 2) {
		if seen[r.text(pair[0])] {
			r.fail(pair[0], "the key %q appears twice", pair[0].Value)
		}
		seen[pair[0].Value] = true
		each(pair[0], pair[1])
	}
}

type fields map[string]func(*yaml.Node)

func (r *configReader) record(n *yaml.Node, known fields) {
	r.entries(n, func(key, value *yaml.Node) {
		if read := known[key.Value]; read != nil {
			read(value)
		} else {
			r.fail(key, "unknown key %q; did you mean %q?", key.Value, nearest(key.Value, slices.Sorted(maps.Keys(known))))
		}
	})
}

func (r *configReader) list(n *yaml.Node) []*yaml.Node {
	return r.content(n, yaml.SequenceNode, "a list")
}

func (r *configReader) text(n *yaml.Node) string {
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	if n.Kind != yaml.ScalarNode || n.Tag == "!!null" || strings.TrimSpace(n.Value) == "" {
		r.fail(n, "expected a value here")
	}
	return n.Value
}

func (r *configReader) into(text *string) func(*yaml.Node) {
	return func(n *yaml.Node) { *text = r.text(n) }
}

func (r *configReader) count(number *int) func(*yaml.Node) {
	return func(n *yaml.Node) {
		if *number, _ = strconv.Atoi(strings.ReplaceAll(r.text(n), "_", "")); *number < 1 {
			r.fail(n, "expected a whole number from 1, not %q", n.Value)
		}
	}
}

func oneOf[T ~string](r *configReader, n *yaml.Node, values ...T) T {
	value := T(r.text(n))
	if !slices.Contains(values, value) {
		r.fail(n, "expected %s, not %q", meaning.List(values, "or"), value)
	}
	return value
}

func (r *configReader) path(n *yaml.Node) string {
	if path := filepath.FromSlash(r.text(n)); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(filepath.Dir(r.file), r.text(n))
}

func (r *configReader) rule(n *yaml.Node) Rule {
	rule := Rule(r.text(n))
	if _, known := rule.Explain(); !known {
		r.fail(n, "there is no rule %q; did you mean %q?", rule, NearestRule(string(rule)))
	} else if rule == InvalidInput || rule == InternalError || rule == NotExpressible {
		r.fail(n, "the rule %s cannot be changed or silenced", rule)
	}
	return rule
}

func (r *configReader) names(to mapping) func(*yaml.Node) {
	return func(n *yaml.Node) {
		r.entries(n, func(key, value *yaml.Node) { to[[2]string{meaning.Key(key.Value), meaning.Key(r.text(value))}] = true })
	}
}

func (r *configReader) top(n *yaml.Node) {
	// The version comes first, because a later one may well have keys that this one does not know.
	version := ""
	r.entries(n, func(key, value *yaml.Node) {
		if key.Value == "version" {
			if version = r.text(value); version != "1" {
				r.fail(value, "this release reads version 1 of the configuration, not %q", version)
			}
		}
	})
	r.record(n, fields{
		"version":  func(*yaml.Node) {},
		"channels": func(n *yaml.Node) { r.channels = oneOf(r, n, cfsm.Mailbox, cfsm.FIFO, cfsm.Unordered) },
		"limits": func(n *yaml.Node) {
			r.record(n, fields{"bound": r.count(&r.bound), "max-states": r.count(&r.maxStates), "timeout": func(n *yaml.Node) {
				if r.timeout, _ = time.ParseDuration(r.text(n)); r.timeout <= 0 {
					r.fail(n, "expected a time such as 30s or 2m, not %q", n.Value)
				}
			}})
		},
		"rules": func(n *yaml.Node) {
			r.entries(n, func(key, value *yaml.Node) { r.severities[r.rule(key)] = oneOf(r, value, Error, Warning, Note, off) })
		},
		"names": func(n *yaml.Node) {
			r.record(n, fields{"participants": r.names(r.participants), "messages": r.names(r.messages)})
		},
		"shared-decisions": r.each(r.sharedDecision),
		"pairs":            r.each(r.pair),
		"silence":          r.each(r.silence),
	})
	if version == "" {
		r.fail(n, `the configuration needs the line "version: 1"`)
	}
}

func (r *configReader) each(read func(*yaml.Node)) func(*yaml.Node) {
	return func(n *yaml.Node) {
		for _, item := range r.list(n) {
			read(item)
		}
	}
}

func (r *configReader) sharedDecision(n *yaml.Node) {
	if gateways := r.list(n); len(gateways) == 2 {
		r.shared = append(r.shared, [2]string{r.text(gateways[0]), r.text(gateways[1])})
	} else {
		r.fail(n, "a shared decision is a list of two gateways")
	}
}

func (r *configReader) pair(n *yaml.Node) {
	var p Pair
	var choreography []string
	r.record(n, fields{
		"collaboration": func(n *yaml.Node) {
			if n.Kind != yaml.SequenceNode {
				p.Files = []string{r.path(n)}
				return
			}
			r.each(func(n *yaml.Node) { p.Files = append(p.Files, r.path(n)) })(n)
		},
		"choreography": func(n *yaml.Node) { choreography = []string{r.path(n)} },
		"relation":     func(n *yaml.Node) { p.Relation = oneOf(r, n, Equal, Subset, Bisimilar) },
		"participant":  r.into(&p.Participant),
		"select":       r.into(&p.Select),
	})
	if len(p.Files) == 0 || len(p.Files) > 1 && choreography == nil {
		r.fail(n, "a pair needs a collaboration, and a choreography unless one file holds both")
	}
	p.Files = append(p.Files, choreography...)
	r.pairs = append(r.pairs, p)
}
