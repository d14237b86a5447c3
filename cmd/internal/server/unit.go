package server

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// unit is the files that are checked as one: a single model or, if they are joined, all.
type unit struct {
	names []string
	// version differs whenever the content of a file or of the configuration does.
	version string
}

// errStale says that the files are not in the version that was asked for.
var errStale = errors.New("the model has changed")

// unitOf returns the unit that a model belongs to.
func (s *Server) unitOf(model string) unit {
	names := []string{model}
	if s.options.Together {
		names = slices.Concat(names, s.folder.lastListed())
		slices.Sort(names)
	}
	return s.newUnit(slices.Compact(names), s.configFingerprint())
}

// unitsOf divides all models into units.
func (s *Server) unitsOf(models []string) (units []unit) {
	config := s.configFingerprint()
	if s.options.Together && len(models) > 0 {
		return []unit{s.newUnit(models, config)}
	}
	for _, name := range models {
		units = append(units, s.newUnit([]string{name}, config))
	}
	return units
}

func (s *Server) newUnit(names []string, config string) unit {
	fingerprints := []string{config}
	for _, name := range names {
		fingerprints = append(fingerprints, s.folder.fingerprint(name))
	}
	return unit{names: names, version: versionOf(names, fingerprints)}
}

// versionOf takes the fingerprint of the configuration, and then those of the files.
func versionOf(names, fingerprints []string) string {
	return fingerprintOf([]byte(strings.Join(slices.Concat(names, fingerprints), "\x00")))
}

func (s *Server) configFingerprint() string {
	if s.options.KeepConfig {
		return absent
	}
	return s.folder.fingerprint(conformance.ConfigName)
}

// analysis returns the options with the configuration as it is at the moment, and the fingerprint of that.
func (s *Server) analysis() (options conformance.Options, fingerprint string, err error) {
	options = s.options.Analysis
	if s.options.KeepConfig {
		return options, absent, nil
	}
	file, fingerprint := s.read(conformance.ConfigName)
	if fingerprint != absent {
		if options.Config, err = conformance.LoadConfig(file.Input()); err != nil {
			err = fmt.Errorf("the configuration cannot be used: %w", err)
		}
	}
	return options, fingerprint, err
}

// load reads all that is needed to check a unit.
func (s *Server) load(u unit) (conformance.Options, []studio.File, error) {
	options, config, err := s.analysis()
	if err != nil {
		return options, nil, err
	}
	fingerprints := []string{config}
	var files []studio.File
	size := 0
	for _, name := range u.names {
		file, fingerprint := s.read(name)
		fingerprints = append(fingerprints, fingerprint)
		if fingerprint != absent {
			files = append(files, file)
		}
		if size += len(file.Content); size > bpmn.MaxSize {
			return options, nil, errTooLarge
		}
	}
	if versionOf(u.names, fingerprints) != u.version {
		return options, nil, errStale
	}
	return options, files, nil
}

func (s *Server) read(name string) (file studio.File, fingerprint string) {
	file.Name = s.pathOf(name)
	file.Content, fingerprint, file.Failure = s.folder.read(name)
	return file, fingerprint
}

// pathOf names a file as check does, which is also how the configuration's patterns expect it.
func (s *Server) pathOf(name string) string {
	return filepath.Join(s.options.Folder, filepath.FromSlash(name))
}
