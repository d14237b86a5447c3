package bpmn_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

func TestAnXPathIsReadToItsEndAndMustPickElements(t *testing.T) {
	for _, expression := range []string{
		"//bpmn:task @name='x'", "//bpmn:task]", "//bpmn:task[@id='t']]", "//bpmn:task) | (//bpmn:task",
		"//bpmn:task //bpmn:task, x", "//bpmn:task/@name = 'x'", "true()", "count(//bpmn:task)", "'text'",
	} {
		_, err := new(bpmn.Document).Select(expression)
		assert.ErrorContains(t, err, "is not valid", expression)
	}
}

func TestAWildcardWithAPrefixPicksItsNamespace(t *testing.T) {
	doc, err := bpmn.Read("f", []byte(`<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:v="urn:v">
		<process id="p"><task id="t" name="a:*)" v:old="1"/><task id="u"/></process></definitions>`))
	require.NoError(t, err)
	for expression, expected := range map[string][]string{
		"//bpmn:*[@id='u']":          {"u"},
		"//child::bpmn:*[@id='u']":   {"u"},
		"//bpmn:task[@v:*]":          {"t"},
		"//*[@name='a:*)']":          {"t"},
		"(//bpmn:task)[2]":           {"u"},
		"//v:*[@id='u'] | //other:*": nil,
	} {
		ids, err := doc.Select(expression)
		require.NoError(t, err, expression)
		assert.Equal(t, expected, ids, expression)
	}
}
