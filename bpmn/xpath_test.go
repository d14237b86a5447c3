package bpmn

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSelectPicksElementsWithAllInsideThem(t *testing.T) {
	doc := read(t, `<process id="p" xmlns:v="urn:vendor">
		<subProcess id="s"><task id="a"><documentation>old</documentation></task></subProcess>
		<task id="b" name="Pay"><extensionElements><v:draft/></extensionElements></task></process>`)
	for expression, want := range map[string][]string{
		"//bpmn:subProcess":        {"s", "a"},
		"//bpmn:task[@name='Pay']": {"b"},
		"//bpmn:task/@name":        {"b"},
		"//text()[.='old']":        {"a"},
		"//v:draft":                {"b"},
		"//undeclared:draft":       nil,
	} {
		ids, err := doc.Select(expression)
		require.NoError(t, err, expression)
		assert.Equal(t, want, ids, expression)
	}
}

func TestSelectChecksTheExpressionEvenWithoutAFile(t *testing.T) {
	_, err := new(Document).Select("//task[")
	require.ErrorContains(t, err, `the XPath "//task[" is not valid`)
	ids, err := new(Document).Select("//task")
	require.NoError(t, err)
	assert.Empty(t, ids)
}
