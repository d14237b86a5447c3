package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
)

// parseYAML returns the top node of a text that has at most one document. An empty one, as after a last "---", does
// not count.
func parseYAML(file string, text []byte) (*yaml.Node, error) {
	var top *yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF):
			return cmp.Or(top, &yaml.Node{Kind: yaml.MappingNode, Line: 1}), nil
		case err != nil:
			return nil, locatedError(file, err)
		case len(document.Content) == 0 || document.Content[0].Tag == "!!null":
		case top != nil:
			return nil, &bpmn.Error{File: file, Line: document.Line, Cause: "there is a second YAML document"}
		default:
			top = document.Content[0]
		}
	}
}

// locatedError takes the line out of the library's message, which is the only place where it gives one.
func locatedError(file string, err error) error {
	line := 0
	cause := strings.TrimPrefix(err.Error(), "yaml: ")
	if parts := regexp.MustCompile(`^line (\d+): (.*)`).FindStringSubmatch(cause); parts != nil {
		line, _ = strconv.Atoi(parts[1]) // it is all digits
		cause = parts[2]
	}
	return &bpmn.Error{File: file, Line: line, Cause: "this is not valid YAML: " + cause}
}

// tree reads values from YAML nodes, which keep their lines. It remembers the first error, so that its callers need
// not test for one after each value.
type tree struct {
	file string
	err  error
	// values counts what has been read, with the content of an alias each time that it is used.
	values int
}

// visitor reads one node.
type visitor func(*yaml.Node)

// fields holds the visitor for each key of a mapping.
type fields map[string]visitor

func (t *tree) fail(n *yaml.Node, format string, args ...any) {
	if t.err == nil {
		t.err = &bpmn.Error{File: t.file, Line: n.Line, Cause: fmt.Sprintf(format, args...)}
	}
}

func resolved(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// children returns the content of a mapping or a list. Nothing at all counts as an empty one.
func (t *tree) children(n *yaml.Node, kind yaml.Kind, wanted string) []*yaml.Node {
	n = resolved(n)
	if n.Kind != kind && n.Tag != "!!null" {
		t.fail(n, "expected %s here", wanted)
	}
	t.values += len(n.Content)
	if t.values > maxSize {
		t.fail(n, "the aliases repeat more than %d values", maxSize)
	}
	if n.Kind != kind || t.err != nil {
		return nil
	}
	return n.Content
}

// entries visits the keys of a mapping, and then those that it merges in with "<<". Of equal keys the first counts.
func (t *tree) entries(n *yaml.Node, visit func(key, value *yaml.Node)) {
	visited := map[string]bool{}
	merged := map[*yaml.Node]bool{} // a mapping may merge itself
	for pending := []*yaml.Node{n}; len(pending) > 0; {
		mapping := resolved(pending[len(pending)-1])
		pending = pending[:len(pending)-1]
		if merged[mapping] {
			continue
		}
		merged[mapping] = true
		own := map[string]bool{}
		for pair := range slices.Chunk(t.children(mapping, yaml.MappingNode, "keys with values"), 2) {
			key, value := resolved(pair[0]), resolved(pair[1])
			if own[t.text(key)] {
				t.fail(pair[0], "the key %q appears twice", key.Value)
			}
			own[key.Value] = true
			if key.Tag == "!!merge" {
				for _, source := range slices.Backward(t.oneOrMore(value)) {
					pending = append(pending, source)
				}
			} else if !visited[key.Value] {
				visited[key.Value] = true
				visit(key, value)
			}
		}
	}
}

// oneOrMore returns the items of a list, or else the node itself.
func (t *tree) oneOrMore(n *yaml.Node) []*yaml.Node {
	if resolved(n).Kind == yaml.SequenceNode {
		return t.list(n)
	}
	return []*yaml.Node{n}
}

func (t *tree) record(n *yaml.Node, known fields) {
	t.entries(n, func(key, value *yaml.Node) {
		if visit := known[key.Value]; visit != nil {
			visit(value)
			return
		}
		nearest := phrase.Nearest(key.Value, slices.Sorted(maps.Keys(known)))
		t.fail(key, "unknown key %q; did you mean %q?", key.Value, nearest)
	})
}

func (t *tree) list(n *yaml.Node) []*yaml.Node { return t.children(n, yaml.SequenceNode, "a list") }

func (t *tree) each(visit visitor) visitor {
	return func(n *yaml.Node) {
		for _, item := range t.list(n) {
			visit(item)
		}
	}
}

func (t *tree) text(n *yaml.Node) string {
	n = resolved(n)
	if n.Kind != yaml.ScalarNode || n.Tag == "!!null" || strings.TrimSpace(n.Value) == "" {
		t.fail(n, "expected a value here")
	}
	return n.Value
}

func (t *tree) count(n *yaml.Node) int {
	number, _ := strconv.Atoi(strings.ReplaceAll(t.text(n), "_", "")) // what is no number gives 0
	if number < 1 {
		t.fail(n, "expected a whole number from 1, not %q", n.Value)
	}
	return number
}

func (t *tree) duration(n *yaml.Node) time.Duration {
	duration, _ := time.ParseDuration(t.text(n)) // what is no time gives 0
	if duration <= 0 {
		t.fail(n, "expected a time such as 30s or 2m, not %q", n.Value)
	}
	return duration
}

func (t *tree) filePath(n *yaml.Node) string {
	name := filepath.FromSlash(t.text(n))
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(t.file), name)
}

func oneOf[T ~string](t *tree, n *yaml.Node, values ...T) T {
	value := T(t.text(n))
	if !slices.Contains(values, value) {
		t.fail(n, "expected %s, not %q", meaning.List(values, "or"), value)
	}
	return value
}
