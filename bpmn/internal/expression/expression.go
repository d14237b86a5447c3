// Package expression tells fixed names from those that an engine computes while it runs. It evaluates nothing.
package expression

import (
	"regexp"
	"strings"
)

// literal is an expression that is one string: ="Order" in FEEL, and ${'Order'} or #{"Order"} in Java's language.
var literal = regexp.MustCompile(`^(?:=\s*"([^"\\]*)"|[$#]\{\s*(?:"([^"\\]*)"|'([^'\\]*)')\s*\})$`)

// Constant returns the name that a text always stands for, if there is one.
func Constant(text string) (name string, fixed bool) {
	if !strings.HasPrefix(text, "=") && !strings.Contains(text, "${") && !strings.Contains(text, "#{") {
		return text, true
	}
	parts := literal.FindStringSubmatch(text)
	if parts == nil {
		return "", false
	}
	return strings.Join(parts[1:], ""), true
}
