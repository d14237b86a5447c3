package bpmn

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// rewritten reads and writes a choreography with the given content, and requires that a second round changes nothing.
func rewritten(t *testing.T, content string) (*Document, string) {
	t.Helper()
	document, err := Read("f", []byte(`<definitions xmlns="`+modelSpace+`" xmlns:v="urn:v"><choreography id="c">`+
		content+`</choreography></definitions>`))
	require.NoError(t, err)
	once, err := document.Write()
	require.NoError(t, err)
	again, err := Read("f", once)
	require.NoError(t, err)
	twice, err := again.Write()
	require.NoError(t, err)
	require.Equal(t, string(once), string(twice))
	return document, string(once)
}

func TestWhiteSpaceInDocumentationIsText(t *testing.T) {
	for markup, text := range map[string]string{
		"Pay <v:b>within</v:b> <v:i>30</v:i> days": "Pay within 30 days",
		"<p><b>a</b>\n<i>b</i></p>":                "a\nb",
		"<b>un</b><i>broken</i>":                   "unbroken",
	} {
		document, xml := rewritten(t, "<documentation>"+markup+"</documentation>")
		assert.Equal(t, text, document.Choreographies[0].Documentation)
		assert.Contains(t, xml, "<documentation>"+markup+"</documentation>")
	}
	document, _ := rewritten(t, "<documentation><![CDATA[a]]> <![CDATA[b]]></documentation>")
	assert.Equal(t, "a b", document.Choreographies[0].Documentation)
	_, xml := rewritten(t, "<documentation><![CDATA[]]></documentation>")
	assert.Contains(t, xml, "<documentation/>")
}

func TestExtensionsKeepTheirText(t *testing.T) {
	for _, extension := range []string{
		`<v:separator> </v:separator>`,
		"<v:a xml:space=\"preserve\">\n<v:b>\n<v:c/></v:b></v:a>",
		`<v:p><v:b>a</v:b> <v:b>b</v:b></v:p>`,
		`<v:a><?vendor keep?></v:a>`,
	} {
		_, xml := rewritten(t, "<extensionElements>"+extension+"</extensionElements>")
		assert.Contains(t, xml, "<extensionElements>\n      "+extension+"\n    </extensionElements>")
	}
}

func TestIndentationIsSetAnew(t *testing.T) {
	_, xml := rewritten(t, " <extensionElements> <v:a>\n\t<v:b/>\n</v:a></extensionElements>")
	assert.Contains(t, xml, "\n      <v:a>\n        <v:b/>\n      </v:a>\n")
}
