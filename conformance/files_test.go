package conformance_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

func converted(t *testing.T, files ...conformance.File) string {
	t.Helper()
	xml, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, files...)
	require.NotEqual(t, conformance.Invalid, result.Verdict, result.Findings)
	return string(xml)
}

func TestHowAFileIsSavedChangesNoByte(t *testing.T) {
	t.Parallel()
	clean := sketch.BPMN(strings.ReplaceAll(buyer+shop, "order", "Größe~à~la~carte"))
	encoded := func(e encoding.Encoding, declared string) string {
		text, err := e.NewEncoder().String(`<?xml version="1.0" encoding="` + declared + "\"?>\n" + clean)
		require.NoError(t, err)
		return text
	}
	replaced := func(pattern, by string) string { return regexp.MustCompile(pattern).ReplaceAllString(clean, by) }
	for name, text := range map[string]string{
		"byte-order mark":     "\uFEFF" + clean,
		"UTF-16":              encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"),
		"UTF-16 without mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-8"),
		"Latin-1":             encoded(charmap.ISO8859_1, "ISO-8859-1"),
		"said to be UTF-8":    encoded(charmap.Windows1252, "UTF-8"),
		"said to be Latin-1":  encoded(unicode.UTF8, "ISO-8859-1"),
		"CRLF":                replaced("\n", "\r\n"),
		"CR":                  replaced("\n", "\r"),
		"prefix":              strings.Replace(replaced(`<(/?)(\w)`, "<${1}b:$2"), "xmlns=", "xmlns:b=", 1),
		"padded references":   replaced(`Ref="(\w+)"`, `Ref=" tns:$1 "`),
		"vendor attributes":   replaced(`<(\w+) `, `<$1 xmlns:v="urn:v" v:name="other" v:id="same" `),
		"vendor elements":     replaced(`</process>`, `<v:task xmlns:v="urn:v" id="g"/></process>`),
		"a break in a name":   replaced(`à la`, "à&#10;la"),
	} {
		assert.Equal(t, converted(t, inMemory("f", clean)), converted(t, inMemory("f", text)), name)
	}
}

func shuffle(e *etree.Element, random *rand.Rand) {
	children := e.ChildElements()
	for _, i := range random.Perm(len(children)) {
		e.AddChild(children[i])
		shuffle(children[i], random)
	}
}

func TestTheOrderOfElementsChangesNoByte(t *testing.T) {
	t.Parallel()
	var models []string
	for _, e := range examples(t) {
		models = append(models, sketch.BPMN(e.text))
	}
	for seed := range seeds(30) {
		models = append(models, sketch.BPMN(sketch.Protocol(seed).Sketch()))
	}
	for i, xml := range models {
		doc := etree.NewDocument()
		require.NoError(t, doc.ReadFromString(xml))
		shuffle(doc.Root(), rand.New(rand.NewPCG(uint64(i), 0)))
		shuffled, err := doc.WriteToString()
		require.NoError(t, err)
		require.Equal(t, converted(t, inMemory("f", xml)), converted(t, inMemory("f", shuffled)))
	}
}

func TestASmallChangeKeepsTheOtherIds(t *testing.T) {
	t.Parallel()
	ids := func(text string) []string {
		return regexp.MustCompile(`<bpmn:\w+ id="\w+"`).FindAllString(converted(t, sketched(text)), -1)
	}
	after := ids(strings.Replace(buyer, "!Shop:order", "!Shop:hello -> !Shop:order", 1) + "box Shop")
	gone := slices.DeleteFunc(ids(buyer+"box Shop"), func(id string) bool { return slices.Contains(after, id) })
	assert.Len(t, gone, 1, "only the first flow goes")
}

func TestFilesAreJoinedIntoOneSystem(t *testing.T) {
	t.Parallel()
	unnamed := strings.NewReplacer(":", ":_")
	const bare = `process Shop
		start/message ref:order -> h=xor -> send ref:accept -> receive ref:pay -> end
		h -> send ref:reject -> end`
	for _, c := range []struct{ name, first, second, expected string }{
		{
			name:     "by names",
			first:    sketch.BPMN(buyer + "box Shop"),
			second:   strings.ReplaceAll(sketch.BPMN(shop+"box BUYER"), `Ref="Buyer"`, `Ref="BUYER"`),
			expected: "safe ",
		},
		{
			name:     "by position",
			first:    sketch.BPMN(unnamed.Replace(buyer) + "box Shop"),
			second:   sketch.BPMN(unnamed.Replace(shop) + "box Buyer"),
			expected: "safe doubtful-assumption",
		},
		{
			name:     "a process without flows",
			first:    sketch.BPMN(buyer + "box Shop"),
			second:   sketch.BPMN(bare),
			expected: "safe ",
		},
		{
			name:     "a call into the other file",
			first:    sketch.BPMN("pool A\nstart -> call calls:Help -> end\nbox B\nflow ask B question"),
			second:   sketch.BPMN("process Help\nstart -> ask=send -> end"),
			expected: "safe ",
		},
		{
			name:     "a message that one side lacks",
			first:    sketch.BPMN(buyer + "box Shop"),
			second:   sketch.BPMN(strings.Replace(shop, " -> ?Buyer:pay", "", 1) + "box Buyer"),
			expected: "unsafe broken-flow multiparty-compatibility orphan-message",
		},
		{
			name:     "two processes for one pool",
			first:    sketch.BPMN(buyer + shop),
			second:   sketch.BPMN(shop + "box Buyer"),
			expected: "invalid invalid-input",
		},
	} {
		first, second := inMemory("a", c.first), inMemory("b", c.second)
		result := conformance.Check(t.Context(), conformance.Options{}, first, second)[0]
		got := string(result.Verdict) + " " + strings.Join(rulesOf(result), " ")
		assert.Equal(t, c.expected, got, "%s: %v", c.name, result.Findings)
	}
}

func TestSeveralCollaborationsNeedASelection(t *testing.T) {
	t.Parallel()
	const other = `<collaboration id="other" name="Small talk"><participant id="x" name="X"/>
		<participant id="y" name="Y"/><messageFlow id="hello" sourceRef="x" targetRef="y"/></collaboration>`
	xml := strings.Replace(sketch.BPMN(buyer+shop), "</definitions>", other+"</definitions>", 1)
	assert.Len(t, conformance.Check(t.Context(), conformance.Options{}, inMemory("f", xml)), 2)
	_, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, inMemory("f", xml))
	assert.Regexp(t, `--select: collaboration \(line 2\), other \("Small talk"`, result.Findings[0].Message)
	selected := conformance.Options{Select: "small talk"}
	output, _ := conformance.Convert(t.Context(), selected, conformance.Global, inMemory("f", xml))
	assert.Contains(t, string(output), "X -> Y")
}

func TestLimitsAreNeverAPass(t *testing.T) {
	t.Parallel()
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	for _, result := range slices.Concat(
		conformance.Check(t.Context(), conformance.Options{MaxStates: 3}, order),
		conformance.Check(t.Context(), configured(t, "limits: {max-states: 3}\nrules: {bound-reached: off}"), order),
		conformance.Check(stopped, conformance.Options{}, order),
	) {
		assert.Equal(t, conformance.Unknown, result.Verdict)
		assert.Equal(t, conformance.ExitUndecided, result.ExitCode())
	}
}

func TestWideModelsStayWithinAFewStates(t *testing.T) {
	t.Parallel()
	options := conformance.Options{MaxStates: 20_000}
	for _, family := range []string{"fanout", "rich", "pairs"} {
		text := sketch.Family(family, 40).Sketch()
		xml, result := conformance.Convert(t.Context(), options, conformance.BPMN, sketched(text))
		require.Equal(t, conformance.Exact, result.Fidelity, result.Findings)
		assert.Equal(t, conformance.Yes, result.SessionCompatible)
		fork := regexp.MustCompile(`(?s)<bpmn:parallelGateway.*?</bpmn:parallelGateway>`).Find(xml)
		assert.Equal(t, 40, strings.Count(string(fork), "<bpmn:outgoing>"), family)
		same := conformance.Conform(t.Context(), options, sketched(text), inMemory("agreed", xml))
		assert.Equal(t, conformance.Yes, same.Conforms)
		renamed := sketched(strings.ReplaceAll(text, ":ask17", ":beg"))
		byNames := inMemory("agreed", withoutSourceRecord(string(xml)))
		assert.Equal(t, conformance.No, conformance.Conform(t.Context(), options, renamed, byNames).Conforms, family)
	}
	forwarding := sketch.Family("fanout", 40)
	for i := range 40 {
		forwarding.Exchange(fmt.Sprint("S", i), fmt.Sprint("Archive", i), "copy")
	}
	_, forwarded := conformance.Convert(t.Context(), options, conformance.BPMN, sketched(forwarding.Sketch()))
	assert.Equal(t, conformance.Exact, forwarded.Fidelity, forwarded.Findings)
	faulty := sketch.Family("rich", 40)
	faulty["S17"].Parts[2].Op = sketch.Xor // it guesses the size of the order, instead of waiting to be told
	result := conformance.Check(t.Context(), options, sketched(faulty.Sketch()))[0]
	assert.Equal(t, conformance.Unsafe, result.Verdict)
	assert.Contains(t, result.Findings[0].Message, "S17")
	assert.NotContains(t, fmt.Sprint(result.Findings), "S18")
}

func FuzzConvert(f *testing.F) {
	for _, e := range examples(f) {
		f.Add([]byte(sketch.BPMN(e.text)))
	}
	combined, err := os.ReadFile("../testdata/combined.bpmn")
	require.NoError(f, err)
	for _, text := range []string{
		string(combined),
		sketch.BPMN(agreement),
		"A: B!x; end B: A?x; end",
		"def x0 = A -> B : m ; x1 x1 = end in x0",
		"rec t . A -> B : { x . t, y . end }",
	} {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		options := conformance.Options{MaxStates: 2000}
		_, converted := conformance.Convert(t.Context(), options, conformance.HTML, inMemory("f", data))
		_, redrawn := conformance.Layout(t.Context(), options, conformance.BPMN, inMemory("f", data))
		compared := conformance.Conform(t.Context(), options, inMemory("f", data))
		for _, result := range []*conformance.Result{converted, redrawn, compared} {
			require.NotEqual(t, conformance.ExitBug, result.ExitCode(), result.Findings)
		}
	})
}

// nodeKinds are words of a sketch. A boundary event gets its host after the @.
var nodeKinds = []string{
	"start", "end", "task", "xor", "and", "or", "wait", "sub", "sub handler", "send", "receive", "catch/timer",
	"end/terminate", "end/error", "throw/escalation", "start/message", "start/timer continues", "start/error",
	"task loop", "throw/link", "catch/link", "wait instantiate", "boundary/timer @", "boundary/error @",
	"boundary/message continues @", "boundary/escalation continues @", "call calls:B", "adhoc",
}

func anyOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomPool sketches a pool whose nodes are numbered from first, and returns the next free number.
func randomPool(random *rand.Rand, name string, first int) (text string, next int) {
	text = fmt.Sprintf("pool %s\nn%d=start\n", name, first)
	inside := ""
	n := first + 1
	for ; n < first+3+random.IntN(12); n++ {
		kind := strings.Replace(anyOf(random, nodeKinds...), "@", fmt.Sprint("@n", n-1), 1)
		text += fmt.Sprintf("n%d=%s%s\n", n, kind, inside)
		if strings.HasPrefix(kind, "sub") || kind == "adhoc" {
			inside = fmt.Sprint(" in:n", n)
		} else if random.IntN(3) == 0 {
			inside = ""
		}
		// Mostly one flow comes from one of the last two nodes. Now and then it leads back instead, and makes a loop.
		for range anyOf(random, 0, 1, 1, 1, 1, 2) {
			source := max(first, n-1-random.IntN(2))
			target := n
			if random.IntN(8) == 7 {
				target = max(first, n-3)
			}
			text += fmt.Sprintf("n%d -> n%d\n", source, target)
		}
	}
	return text, n
}

// randomDrawing has two pools and a black box, with message flows between any of their nodes and borders.
func randomDrawing(random *rand.Rand) string {
	a, nodes := randomPool(random, "A", 0)
	b, nodes := randomPool(random, "B", nodes)
	text := "box Z\n" + a + b
	node := func() string { return fmt.Sprint("n", random.IntN(nodes)) }
	for range 1 + random.IntN(5) {
		ends := []string{"Z", "A", node(), node(), node()}
		source, target := anyOf(random, ends...), anyOf(random, ends...)
		text += fmt.Sprintf("flow %s %s %s\n", source, target, anyOf(random, "", "", "x"))
	}
	return text
}

// FuzzDrawing joins nodes of any kind in any way, which changed bytes seldom do.
func FuzzDrawing(f *testing.F) {
	for seed := range seeds(150) {
		f.Add(seed)
	}
	decided := func(r *conformance.Result) bool {
		return r.Verdict == conformance.Safe || r.Verdict == conformance.Unsafe
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		text := randomDrawing(rand.New(rand.NewPCG(seed, 3)))
		options := conformance.Options{MaxStates: 20_000}
		_, fast := conformance.Convert(t.Context(), options, conformance.HTML, sketched(text))
		require.NotEqual(t, conformance.ExitBug, fast.ExitCode(), "%v\n%s", fast.Findings, text)
		options.Unreduced = true
		slow := conformance.Check(t.Context(), options, sketched(text))[0]
		if decided(slow) && decided(fast) {
			require.Equal(t, slow.Verdict, fast.Verdict, text)
		}
	})
}
