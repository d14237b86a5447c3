package config

import (
	"path/filepath"
	"slices"
	"strings"
)

const separator = string(filepath.Separator)

// patternFrom makes a pattern absolute. The folder's own name is no pattern, even if it is "models [old]".
func patternFrom(folder, pattern string) string {
	if filepath.IsAbs(pattern) {
		return filepath.Clean(pattern)
	}
	folder, _ = filepath.Abs(folder) // without a working folder, no file can be read either
	if separator != `\` {
		folder = strings.ReplaceAll(folder, `\`, `\\`)
	}
	return filepath.Join(strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace(folder), pattern)
}

// matchesPath compares a file with an absolute pattern, name by name. A name also matches itself, so that
// "[old]/*.bpmn" does what it seems to.
func matchesPath(pattern, file string) bool {
	path, _ := filepath.Abs(file)
	matchesName := func(part, name string) bool {
		matches, _ := filepath.Match(part, name) // the pattern was checked when it was read
		return matches || part == name
	}
	return slices.EqualFunc(strings.Split(pattern, separator), strings.Split(path, separator), matchesName)
}
