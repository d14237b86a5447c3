package bpmn

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const opening = `<definitions xmlns="` + modelSpace + `">` + "\n"

func TestUnusableFilesGetLineAndCause(t *testing.T) {
	for text, expected := range map[string]string{
		"":                                   "f:1: the file is empty",
		"<html>\n</html>":                    "f:1: this is not a BPMN 2.0 file",
		opening + "<process>":                "f:2: the file is cut off: <process> from line 2",
		opening + "</process>":               "f:2: this is not well-formed XML",
		opening + "</definitions>\n<x/>":     "f:3: this is not well-formed XML: there is a second root",
		opening + `<process id="a" id="b"/>`: "f:2: this is not well-formed XML: the attribute id appears twice",
		opening + strings.Repeat("<a>", 300): "f:2: elements are nested more than 200 deep",
		opening + "<process id='a'>\n<task id='a'/></process></definitions>":                `f:3: two elements have the id "a": this one and the one on line 2`,
		`<!DOCTYPE d [<!ENTITY e SYSTEM "file:///etc/hostname">]>` + opening + "<a>&e;</a>": "entities are never expanded",
	} {
		_, err := Read("f", []byte(text))
		require.ErrorAs(t, err, new(*Error))
		assert.ErrorContains(t, err, expected)
	}
}

func TestLimitsOnSize(t *testing.T) {
	_, err := Read("f", make([]byte, MaxSize+1))
	require.ErrorContains(t, err, "larger than 64 MB")
	_, err = Read("f", []byte(opening+strings.Repeat("<a/>", maxElements)))
	require.ErrorContains(t, err, "more than 1000000 elements")
}

func TestElementsKeepTheirLines(t *testing.T) {
	doc, err := Read("f", []byte("<?xml version=\"1.1\"\r\n?>\r"+opening+"<process id='p'>\r\n<!-- a\nb --><task\n id='t'/></process></definitions>"))
	require.NoError(t, err)
	assert.Equal(t, 4, doc.Processes[0].Line)
	assert.Equal(t, 6, doc.Processes[0].Nodes[0].Line)
}

func TestMendPutsTheRequestFirstAndWriteKeepsThat(t *testing.T) {
	text, err := os.ReadFile("../testdata/combined.bpmn")
	require.NoError(t, err)
	doc, err := Read("f", text)
	require.NoError(t, err)
	require.NoError(t, doc.Mend(doc.Choreographies[0]))
	text, err = doc.Write()
	require.NoError(t, err)
	doc, err = Read("f", text)
	require.NoError(t, err)
	assert.Equal(t, []string{"c2", "c3"}, doc.Choreographies[0].Nodes[3].MessageFlows)
	assert.Len(t, doc.Collaborations[0].MessageFlows, 8)
}

func TestWriteSetsAsideWhatTheSchemaRefuses(t *testing.T) {
	doc, err := Read("f", []byte(`<definitions xmlns="`+modelSpace+`" build="7"><itemDefinition id="i" structureRef="nowhere:Type"/>
		<message id="m" itemRef="gone"/><message id="n" itemRef="i"/>
		<choreography id="c"><parallelGateway id="g" gatewayDirection="left"/></choreography></definitions>`))
	require.NoError(t, err)
	text, err := doc.Write()
	require.NoError(t, err)
	for _, expected := range []string{`:kept.build="7"`, `:kept.structureRef="nowhere:Type"`, `:kept.itemRef="gone"`, ` itemRef="i"`, `:kept.gatewayDirection="left"`} {
		assert.Contains(t, string(text), expected)
	}
}

func TestFreshIDsAreLegalAndDistinct(t *testing.T) {
	ids := IDs{}
	assert.Equal(t, []string{"a", "a_2", "id_1_x", "id___"}, []string{ids.Fresh("a"), ids.Fresh("a"), ids.Fresh("1 x"), ids.Fresh("注文")})
}
