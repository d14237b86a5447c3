// Package config reads a project's configuration, and tells which findings it accepts. An unknown key or value is an
// error, since a setting that is passed over in silence could open a gate.
package config

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
	"github.com/bpmnchor/bpmnchor/conformance/internal/match"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
)

// Config is a project's settings. The zero value sets nothing.
type Config struct {
	Channels  cfsm.Channels
	Bound     int
	MaxStates int
	Timeout   time.Duration
	Names     match.Synonyms
	// Shared lists pairs of exclusive gateways that always choose alike.
	Shared [][2]string
	Pairs  []Pair
	// Wires and Participants are as in [input.Selection].
	Wires        map[string]meaning.Wire
	Participants map[string]string

	file       string
	severities map[rule.Name]rule.Severity
	silences   []silence
}

// Pair is a collaboration and the choreography that it must follow.
type Pair struct {
	// Files lists the collaboration's files and then the choreography's.
	Files       []string
	Relation    match.Relation
	Participant string
	Select      string
}

// Find returns the nearest file of the given name in a folder or above it, or "" if there is none. The path stays
// relative if the folder is, so that messages are short.
func Find(folder, name string) string {
	absolute, err := filepath.Abs(folder)
	if err != nil {
		return ""
	}
	for {
		candidate := filepath.Join(folder, name)
		if _, err := os.Stat(candidate); err == nil {
			return candidate
		}
		if absolute == filepath.Dir(absolute) {
			return ""
		}
		folder = filepath.Join(folder, "..")
		absolute = filepath.Dir(absolute)
	}
}

// maxSize keeps reading, which no time limit covers, to about a second. It is room for some 40,000 pairs.
const maxSize = 4 << 20

// Load reads a configuration. Paths in it are relative to its folder. An error names the line and the cause.
func Load(file input.File) (Config, error) {
	text, err := file.Text()
	if err != nil {
		return Config{}, err
	}
	if len(text) > maxSize {
		return Config{}, &bpmn.Error{File: file.Name, Cause: fmt.Sprintf("the file is larger than %d MB", maxSize>>20)}
	}
	root, err := parseYAML(file.Name, text)
	if err != nil {
		return Config{}, err
	}
	r := &reader{tree: tree{file: file.Name}}
	r.config = Config{file: file.Name, severities: map[rule.Name]rule.Severity{}}
	r.top(root)
	if r.err != nil {
		return Config{}, r.err
	}
	return r.config, nil
}
