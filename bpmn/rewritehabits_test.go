package bpmn

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// TestRewriteFollowsTheFilesForm requires that it is all the same whether a file takes another form before or after
// its edits.
func TestRewriteFollowsTheFilesForm(t *testing.T) {
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	encode := func(to encoding.Encoding, name, word, padding string) func(string) string {
		return func(text string) string {
			encoded, err := to.NewEncoder().String(replace("UTF-8", name, "Why?", word, "the choice", word)(text))
			require.NoError(t, err)
			return encoded + padding
		}
	}
	betweenTags, tagStart := regexp.MustCompile(`>\s+<`), regexp.MustCompile(`<(/?)([a-z]\w+[ />])`)
	for name, form := range map[string]func(string) string{
		"CR LF":        replace("\n", "\r\n"),
		"CR":           replace("\n", "\r"),
		"tabs":         replace("  ", "\t"),
		"flush left":   replace("  ", ""),
		"single":       replace(`&lt;"1"`, `&lt;"1"`, `"`, `'`), // but for those in a name
		"spaced":       replace("/>", " />"),
		"mark":         encode(unicode.UTF8BOM, "UTF-8", "注文", "\x00\x00\x1a"),
		"stray byte":   replace("Why?", "Grüße \xe4 Käse"),
		"UTF-16":       encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16", "😀㰼ļ", "\x00\x00"),
		"UTF-16 BE":    encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16", "😀㰼ļ", ""),
		"UTF-32":       encode(utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "UTF-32", "😀㰼", ""),
		"windows-1252": encode(charmap.Windows1252, "windows-1252", "Käse €", ""),
		"Shift_JIS":    encode(japanese.ShiftJIS, "Shift_JIS", "ソ表ゾ", ""),
		"one line": func(text string) string {
			return betweenTags.ReplaceAllString(replace(" <!-- loose -->", "", "<!-- the choice -->", "")(text), "><")
		},
		"prefix": func(text string) string {
			return tagStart.ReplaceAllString(replace(`xmlns="`, `xmlns:é="`)(text), "<${1}é:$2")
		},
	} {
		for _, c := range shopEdits {
			want := form(patched(t, shop, c.want))
			assert.Equal(t, want, mustRewrite(t, form(shop), c.edit), "%s: %s", name, c.name)
		}
	}
}

func TestRewriteWritesReferencesForCharactersThatTheEncodingLacks(t *testing.T) {
	for _, c := range []struct{ declared, word, want string }{
		{"UTF-8", "plain", "ü€注"},
		{"ISO-8859-1", "K\xe4se", "\xfc&#8364;&#27880;"},
		{"ISO-8859-1", "plain", "&#252;&#8364;&#27880;"},
		{"US-ASCII", "plain", "&#252;&#8364;&#27880;"},
		{"windows-1251", "\xc4\xe0", "&#252;&#8364;&#27880;"},
		{"Shift_JIS", "\x83\x5c", "&#252;&#8364;\x92\x8d"},
	} {
		original := patched(t, shop, []string{"UTF-8", c.declared, "Why?", c.word})
		result := mustRewrite(t, original, func(d draft) { d.byID["f2"].Name = "ü€注" })
		assert.Equal(t, patched(t, original, []string{`"yes"`, `"` + c.want + `"`}), result, c.declared)
	}
}

func TestRewriteFollowsTheFilesHabits(t *testing.T) {
	const pools = `<collaboration id="c"><messageFlow id="m" sourceRef="tns:a" targetRef="tns:b"/></collaboration>`
	for name, c := range map[string]struct {
		content string
		edit    func(draft)
		want    []string
	}{
		"prefixes only where the schema has a QName": {
			content: pools + `<process id="p"><task id="a"><outgoing>tns:f</outgoing></task><task id="b"/>` +
				`<sequenceFlow id="f" sourceRef="a" targetRef="nowhere"/></process>`,
			edit: func(d draft) {
				d.addNode("e", Node{Kind: BoundaryEvent, Host: "a"})
				d.addFlow("g", "e", "b")
				d.flow["f"].Target = "b"
				d.flow["m"].Source = "e"
			},
			want: []string{`sourceRef="tns:a"`, `sourceRef="tns:e"`, `"nowhere"/>`, `"b"/>` +
				`<boundaryEvent id="e" attachedToRef="tns:a"><outgoing>tns:g</outgoing></boundaryEvent>` +
				`<sequenceFlow id="g" sourceRef="e" targetRef="b"/>`},
		},
		"a node that lists its message flow goes on doing so": {
			content: pools + `<process id="p"><task id="a"><outgoing>tns:m</outgoing></task><task id="d"/></process>`,
			edit:    func(d draft) { d.flow["m"].Target = "d" },
			want:    []string{`targetRef="tns:b"`, `targetRef="tns:d"`},
		},
		"a moved flow keeps the meaning of its prefixes": {
			content: pools + `<process id="p" xmlns:v="urn:v">` +
				`<sequenceFlow id="f" v:x="1" sourceRef="a" targetRef="b" isImmediate="true"/></process>`,
			edit: func(d draft) {
				d.remove("f")
				d.addMessageFlow(d.flow["f"].Flow)
			},
			want: []string{
				`><sequenceFlow id="f" v:x="1" sourceRef="a" targetRef="b" isImmediate="true"/></process>`, `/>`,
				`</collaboration>`,
				`<messageFlow id="f" v:x="1" sourceRef="tns:a" targetRef="tns:b" xmlns:v="urn:v"/></collaboration>`,
			},
		},
		"local namespaces and the order of attributes": {
			content: `<process id="p"><task id="a"/><task id="b"/></process>` +
				`<BPMNDiagram xmlns="` + diagramSpace + `">` +
				`<BPMNPlane><BPMNShape bpmnElement="a" id="s"><Bounds xmlns="` + boundsSpace +
				`" height="1.0" width="2.0" x="3.0" y="4.0"/></BPMNShape></BPMNPlane></BPMNDiagram>`,
			edit: func(d draft) {
				d.Diagrams[0].Shapes = append(d.Diagrams[0].Shapes, Shape{Element: "b", Bounds: Rect{5, 6, 7, 8}})
			},
			want: []string{`</BPMNPlane>`, `<BPMNShape bpmnElement="b" id="b_di"><Bounds xmlns="` + boundsSpace +
				`" height="8.0" width="7.0" x="5.0" y="6.0"/></BPMNShape></BPMNPlane>`},
		},
		"a shared definition stays as it is": {
			content: `<messageEventDefinition id="d" messageRef="x"/><process id="p"><endEvent id="e">` +
				`<eventDefinitionRef>d</eventDefinitionRef></endEvent></process>`,
			edit: func(d draft) { d.node["e"].Message = "y" },
			want: []string{
				`<eventDefinitionRef>d</eventDefinitionRef>`, `<messageEventDefinition id="e_message" messageRef="y"/>`,
			},
		},
		"a prefix that is declared locally is declared again": {
			content: `<collaboration id="c"><messageFlow xmlns:n="urn:n" id="m" sourceRef="n:a"/></collaboration>`,
			edit: func(d draft) {
				d.addMessageFlow(&Flow{Element: Element{ID: "k", Documentation: "1 < 2"}, Source: "a", Message: "x"})
			},
			want: []string{`</collaboration>`, `<messageFlow xmlns:n="urn:n" id="k" sourceRef="n:a" messageRef="n:x">` +
				`<documentation>1 &lt; 2</documentation></messageFlow></collaboration>`},
		},
		"end tags for empty elements, and attributes on lines of their own": {
			content: "<process id='p'><task\n id='a'></task><sequenceFlow\n id='f'></sequenceFlow></process>",
			edit: func(d draft) {
				d.addNode("b", Node{Kind: Task})
				d.flow["f"].Target = "b"
			},
			want: []string{"id='f'></sequenceFlow>", "id='f'\n targetRef='b'></sequenceFlow><task id='b'></task>"},
		},
		"expressions": {
			content: `<process id="p"><sequenceFlow id="f"/><sequenceFlow id="g">` +
				`<conditionExpression>1</conditionExpression></sequenceFlow></process>`,
			edit: func(d draft) {
				d.flow["f"].Conditional = true
				d.flow["g"].Condition = "a < b"
				d.addNode("e", Node{Kind: CatchEvent, Triggers: []Trigger{
					{Kind: OnCondition}, {Kind: OnLink, Code: "A"},
					{Kind: OnTimer, Repeats: true, Repetitions: 3, Expression: "R3/PT1H"},
				}})
			},
			want: []string{
				`id="f"/>`, `id="f"><conditionExpression/></sequenceFlow>`, ">1<", ">a &lt; b<",
				`</process>`, `<intermediateCatchEvent id="e"><conditionalEventDefinition id="e_conditional">` +
					`<condition/></conditionalEventDefinition><linkEventDefinition id="e_link" name="A"/>` +
					`<timerEventDefinition id="e_timer"><timeCycle xmlns:xsi="` + instanceSpace +
					`" xsi:type="tFormalExpression">R3/PT1H</timeCycle></timerEventDefinition>` +
					`</intermediateCatchEvent></process>`,
			},
		},
		"lanes that list the nodes of inner lanes": {
			content: `<process id="p"><laneSet><lane id="l"><flowNodeRef>a</flowNodeRef><childLaneSet><lane id="k">` +
				`<flowNodeRef>a</flowNodeRef></lane><lane id="j"/></childLaneSet></lane></laneSet>` +
				`<task id="a"/></process>`,
			edit: func(d draft) {
				d.addNode("b", Node{Kind: Task})
				d.addNode("c", Node{Kind: Task})
				d.addFlow("f", "b", "c")
				d.addFlow("g", "c", "a")
			},
			want: []string{
				`<childLaneSet>`, `<flowNodeRef>b</flowNodeRef><flowNodeRef>c</flowNodeRef><childLaneSet>`,
				`</lane><lane id="j"/>`,
				`<flowNodeRef>b</flowNodeRef><flowNodeRef>c</flowNodeRef></lane><lane id="j"/>`,
				`</process>`, `<task id="b"/><task id="c"/><sequenceFlow id="f" sourceRef="b" targetRef="c"/>` +
					`<sequenceFlow id="g" sourceRef="c" targetRef="a"/></process>`,
			},
		},
		"a sub-process becomes a task, and its diagram goes": {
			content: `<process id="p"><subProcess id="s"><task id="t"/></subProcess></process>` +
				`<BPMNDiagram xmlns="` + diagramSpace + `"><BPMNPlane bpmnElement="s"/></BPMNDiagram>`,
			edit: func(d draft) {
				d.remove("t")
				d.node["s"].Kind = Task
				d.Diagrams = []*Diagram{{Element: "p"}}
			},
			want: []string{
				`<subProcess id="s"><task id="t"/></subProcess>`, `<task id="s"/>`,
				`"><BPMNPlane bpmnElement="s"/>`, `" id="p_diagram"><BPMNPlane id="p_di" bpmnElement="p"/>`,
			},
		},
		"a note passes over removed neighbours": {
			content: `<process id="p"><task id="a"/><parallelGateway id="b"/><endEvent id="c"/>` +
				`<sequenceFlow id="f" sourceRef="a" targetRef="b"/><sequenceFlow id="g" sourceRef="b" targetRef="c"/>` +
				`<textAnnotation id="n"/><association sourceRef="n" targetRef="c"/></process>`,
			edit: func(d draft) { d.remove("b", "c", "f", "g") },
			want: []string{
				`<parallelGateway id="b"/><endEvent id="c"/><sequenceFlow id="f" sourceRef="a" targetRef="b"/>` +
					`<sequenceFlow id="g" sourceRef="b" targetRef="c"/>`, ``, `targetRef="c"`, `targetRef="a"`,
			},
		},
		"made-up ids that shift are not written": {
			content: `<process><task id="a"/><task/><textAnnotation/></process>`,
			edit:    func(d draft) { d.remove("a") },
			want:    []string{`<task id="a"/>`, ``},
		},
		"a removed event takes its data association's line along": {
			content: `<process id="p"><endEvent id="e"><dataInputAssociation id="in"/></endEvent><task id="t"/>` +
				`<textAnnotation id="n"/><association sourceRef="n" targetRef="e"/></process>` +
				`<BPMNDiagram xmlns="` + diagramSpace + `">` +
				`<BPMNPlane><BPMNEdge bpmnElement="in"/></BPMNPlane></BPMNDiagram>`,
			edit: func(d draft) { d.remove("e") },
			want: []string{
				`<endEvent id="e"><dataInputAssociation id="in"/></endEvent>`, ``,
				`<association sourceRef="n" targetRef="e"/>`, ``, `><BPMNEdge bpmnElement="in"/></BPMNPlane>`, `/>`,
			},
		},
	} {
		original := `<definitions xmlns="` + modelSpace + `" xmlns:tns="urn:t">` + c.content + `</definitions>`
		assert.Equal(t, patched(t, original, c.want), mustRewrite(t, original, c.edit), name)
	}
}
