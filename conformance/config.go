package conformance

import (
	"github.com/bpmnchor/bpmnchor/conformance/internal/config"
	"github.com/bpmnchor/bpmnchor/conformance/internal/input"
)

// ConfigName is the name of the configuration file.
const ConfigName = ".bpmnchor.yaml"

// Config is a project's settings, as [LoadConfig] reads them.
type Config struct {
	settings config.Config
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
func (c *Config) Pairs() (pairs []Pair) {
	for _, p := range c.settings.Pairs {
		pair := Pair{Files: p.Files, Relation: Relation(p.Relation), Participant: p.Participant, Select: p.Select}
		pairs = append(pairs, pair)
	}
	return pairs
}

// FindConfig returns the nearest configuration file in a folder or above it, or "" if there is none.
func FindConfig(dir string) string { return config.Find(dir, ConfigName) }

// LoadConfig reads a configuration. Paths in it are relative to its folder. An error names the line and the cause.
func LoadConfig(file File) (*Config, error) {
	settings, err := config.Load(input.File(file))
	if err != nil {
		return nil, err
	}
	return &Config{settings: settings}, nil
}
