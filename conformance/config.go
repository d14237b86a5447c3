package conformance

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// ConfigName is the name of the configuration file.
const ConfigName = ".bpmnchor.yaml"

// off is the severity of a rule that is not reported.
const off Severity = "off"

// Config is a project's settings, as [LoadConfig] reads them.
type Config struct {
	file                   string
	channels               cfsm.Channels
	bound, maxStates       int
	timeout                time.Duration
	severities             map[Rule]Severity
	participants, messages mapping
	shared                 [][2]string
	pairs                  []Pair
	silences               []silence
}

// Pair is a collaboration and the choreography that it must follow.
type Pair struct {
	// Files lists the collaboration's files and then the choreography's, as [Conform] takes them.
	Files       []string
	Relation    Relation
	Participant string
	Select      string
}

// Pairs lists the pairs that the configuration names.
func (c *Config) Pairs() []Pair { return slices.Clone(c.pairs) }

// mapping holds pairs of names that mean the same, by their keys.
type mapping map[[2]string]bool

func (m mapping) maps(x, y string) bool { return m[[2]string{x, y}] || m[[2]string{y, x}] }

func (c *Config) severity(rule Rule) Severity {
	if severity, set := c.severities[rule]; set {
		return severity
	}
	explanation, _ := rule.Explain()
	return explanation.Severity
}

// FindConfig returns the nearest configuration file in a folder or above it, or "" if there is none.
func FindConfig(dir string) string {
	for absolute, err := filepath.Abs(dir); err == nil; dir, absolute = filepath.Join(dir, ".."), filepath.Dir(absolute) {
		if _, err := os.Stat(filepath.Join(dir, ConfigName)); err == nil {
			return filepath.Join(dir, ConfigName)
		}
		if absolute == filepath.Dir(absolute) {
			break
		}
	}
	return ""
}

// LoadConfig reads a configuration. Paths in it are relative to its folder. An error names the line and the cause.
func LoadConfig(file File) (*Config, error) {
	data, err := file.decode()
	if err != nil {
		return nil, err
	}
	var root, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	if err = decoder.Decode(&root); err == nil {
		if err = decoder.Decode(&second); err == nil {
			return nil, &bpmn.Error{File: file.Name, Line: second.Line, Cause: "there is a second YAML document"}
		}
	}
	if !errors.Is(err, io.EOF) {
		problem := &bpmn.Error{File: file.Name, Cause: "this is not valid YAML: " + strings.TrimPrefix(err.Error(), "yaml: ")}
		if match := regexp.MustCompile(`^yaml: line (\d+): (.*)`).FindStringSubmatch(err.Error()); match != nil {
			problem.Line, _ = strconv.Atoi(match[1])
			problem.Cause = "this is not valid YAML: " + match[2]
		}
		return nil, problem
	}
	r := &configReader{Config: &Config{file: file.Name, severities: map[Rule]Severity{}, participants: mapping{}, messages: mapping{}}}
	if len(root.Content) == 0 {
		root.Content = []*yaml.Node{{Kind: yaml.MappingNode, Line: 1}}
	}
	if r.top(root.Content[0]); r.err != nil {
		return nil, r.err
	}
	return r.Config, nil
}
