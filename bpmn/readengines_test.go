package bpmn

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func readEngineNode(t *testing.T, xml string) *Node {
	t.Helper()
	doc, err := Read("x", []byte(`<definitions xmlns="`+modelSpace+`" xmlns:v="urn:engine"><process id="p">`+
		xml+`</process></definitions>`))
	require.NoError(t, err, xml)
	return doc.Processes[0].Nodes[0]
}

func extended(xml string) string { return "<extensionElements>" + xml + "</extensionElements>" }

func TestSettingsNameTheMessage(t *testing.T) {
	const parameter = `<v:inputOutput><v:inputParameter name="messageName">Go</v:inputParameter></v:inputOutput>`
	for setting, want := range map[string]string{
		`<v:field name="messageName" stringValue="Go"/>`:                            "Go",
		"<v:field name=\"messageName\">\n<v:string>Go</v:string>\n</v:field>":       "Go",
		`<v:field name="messageName"><v:expression>${x}</v:expression></v:field>`:   "${x}",
		`<v:ioMapping><v:input target="messageName" source="=x"/></v:ioMapping>`:    "=x",
		`<v:taskHeaders><v:header key="message_name" value="Go"/></v:taskHeaders>`:  "Go",
		`<v:properties><v:property name="messageName" value="Go"/></v:properties>`:  "Go",
		`<v:field name="messageName"><v:script>Go</v:script></v:field>`:             "${Go}",
		`<v:eventType><![CDATA[Go]]></v:eventType>`:                                 "Go",
		`<v:ioMapping><v:output target="messageName" source="Go"/></v:ioMapping>`:   "",
		`<v:taskListener><v:field name="messageName">Go</v:field></v:taskListener>`: "",
		`<v:field name="subject" stringValue="Go"/>`:                                "",
		"<v:connector>" + parameter + "</v:connector>":                              "Go",
		parameter: "Go",
	} {
		for _, node := range []string{
			"<sendTask>" + extended(setting) + "</sendTask>",
			"<serviceTask>" + extended(setting) + "</serviceTask>",
			"<endEvent>" + extended(setting) + "<messageEventDefinition/></endEvent>",
			"<endEvent><messageEventDefinition>" + extended(setting) + "</messageEventDefinition></endEvent>",
		} {
			assert.Equal(t, want, readEngineNode(t, node).Engine.Sends, node)
		}
		assert.Zero(t, readEngineNode(t, "<userTask>"+extended(setting)+"</userTask>").Engine)
	}
}

func TestExpressionsNameTheMessageOnlyIfItIsCertain(t *testing.T) {
	const computed, conditional = `${r.correlateMessage('Go-'.concat(x))}`, `${x ? r.correlateMessage('Go') : null}`
	for code, want := range map[string]string{
		`${r.createMessageCorrelation('Go').correlate()}`:              "Go",
		`${r.startProcessInstanceByMessage('Go', key)}`:                "Go",
		`${r.createMessageCorrelationAsync('Go').correlateAllAsync()}`: "Go",
		`${r.startProcessInstanceByMessageAndTenantId('Go', t)}`:       "Go",
		`${mailer.send()}`: "",
		computed:           computed,
		conditional:        conditional,
	} {
		task := readEngineNode(t, `<sendTask v:expression="`+code+`"/>`)
		assert.Equal(t, Engine{Sends: want, Coded: true}, task.Engine)
	}
}

func TestFlowableEventsAreAwaited(t *testing.T) {
	const event = "<v:eventType>Go</v:eventType>"
	assert.Equal(t, Engine{Receives: "Go"}, readEngineNode(t, "<startEvent>"+extended(event)+"</startEvent>").Engine)
	assert.Equal(t, Engine{Receives: "${x}"},
		readEngineNode(t, `<boundaryEvent><messageEventDefinition v:messageExpression="${x}"/></boundaryEvent>`).Engine)
	both := "<serviceTask>" + extended(event+"<v:triggerEventType>Done</v:triggerEventType>") + "</serviceTask>"
	assert.Equal(t, Engine{Sends: "Go", Receives: "Done"}, readEngineNode(t, both).Engine)
}

func TestCallsOfEngines(t *testing.T) {
	for xml, want := range map[string]string{
		">" + extended(`<v:calledElement processId="pay"/>`):    "pay",
		">" + extended(`<v:calledElement processId='="pay"'/>`): "pay",
		">" + extended(`<v:calledElement processId="=kind"/>`):  "=kind",
		` calledElement="${x ? 'a' : 'b'}">`:                    "${x ? 'a' : 'b'}",
		` calledElement="tns:pay">`:                             "pay",
		` v:calledElementByName="Pay up">`:                      "Pay up",
	} {
		assert.Equal(t, want, readEngineNode(t, "<callActivity"+xml+"</callActivity>").Calls, xml)
	}
	assert.True(t, readEngineNode(t, `<callActivity v:waitForCompletion="false"/>`).Engine.Detached)
}
