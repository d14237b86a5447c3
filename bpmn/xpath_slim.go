//go:build js && slim

package bpmn

import (
	"context"
	"errors"
)

// Only a configuration uses XPath, and the static site reads none. The library for it would bring HTTP and TLS along.
var errNoXPath = errors.New("a build with the tag slim has no XPath")

// Select always fails in this build.
func (*Document) Select(string) ([]string, error) { return nil, errNoXPath }

// SelectContext always fails in this build.
func (*Document) SelectContext(context.Context, string) ([]string, error) { return nil, errNoXPath }
