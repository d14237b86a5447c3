package conformance_test

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

const (
	agreement = `choreography Deal
start -> Buyer>Shop:order -> g=xor -> Shop>Buyer:accept -> Buyer>Shop:pay -> end
g -> Shop>Buyer:reject -> end`
	buyer = `pool Buyer
start -> !Shop:order -> g=wait -> ?Shop:accept -> !Shop:pay -> end
g -> ?Shop:reject -> end
`
	shop = `pool Shop
start/message ?Buyer:order -> h=xor -> !Buyer:accept -> ?Buyer:pay -> end
h -> !Buyer:reject -> end
`
)

func TestConform(t *testing.T) {
	t.Parallel()
	change := func(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	const (
		accepting = `pool Buyer
			start -> !Shop:order -> ?Shop:accept -> !Shop:pay -> end
			pool Shop
			start/message ?Buyer:order -> !Buyer:accept -> ?Buyer:pay -> end`
		early = `pool Buyer
			start -> g=xor -> !Shop:order -> !Shop:pay -> end
			g -> !Shop:order -> !Shop:cancel -> end
			box Shop`
		late = `choreography Deal
			start -> Buyer>Shop:order -> g=xor -> Buyer>Shop:pay -> end
			g -> Buyer>Shop:cancel -> end`
	)
	subset := conformance.Options{Relation: conformance.Subset}
	bisimilar := conformance.Options{Relation: conformance.Bisimilar}
	silenced := configured(t, "silence: [{element: d, reason: trial}]")
	const yes, no = conformance.Yes, conformance.No
	for _, c := range []struct {
		name, pools string
		// choreography is a sketch or a global type. Without one, it is the agreement.
		choreography string
		options      conformance.Options
		conforms     conformance.Answer
		exit         int
		says         string
	}{
		{
			name:     "equal",
			pools:    buyer + shop,
			conforms: yes,
		},
		{
			name:     "case and spacing",
			pools:    change(buyer+shop, "order", "Or~der", "Shop", "SHOP"),
			conforms: yes,
		},
		{
			name:     "a branch is left out",
			pools:    accepting,
			conforms: no, exit: 1,
			says: `[missing-interaction]: "reject" from Shop to Buyer is missing`,
		},
		{
			name:     "which a subset may",
			pools:    accepting,
			options:  subset,
			conforms: yes,
		},
		{
			name:     "but it may not stop early",
			pools:    change(accepting, " -> !Shop:pay", "", " -> ?Buyer:pay", ""),
			options:  subset,
			conforms: no, exit: 1, says: "missing-interaction",
		},
		{
			name:     "a misspelt message",
			pools:    change(buyer+shop, "pay", "pai"),
			conforms: no, exit: 1, says: `did you mean "pay"?`,
		},
		{
			name:     "a mapped message",
			pools:    change(buyer+shop, "pay", "money"),
			options:  configured(t, "names: {messages: {Money: pay}}"),
			conforms: yes,
		},
		{
			name:     "a misspelt participant",
			pools:    change(buyer+shop, "Shop", "Shoppe"),
			conforms: no, exit: 1, says: `did you mean "Shop"?`,
		},
		{
			name:     "a mapped participant",
			pools:    change(buyer+shop, "Shop", "Seller"),
			options:  configured(t, "names: {participants: {Seller: Shop}}"),
			conforms: yes,
		},
		{
			name:     "unnamed flows",
			pools:    change(buyer+shop, ":", ":_"),
			conforms: yes, says: "agree in sender, receiver and position",
		},
		{
			name:     "unnamed flows, one too few",
			pools:    change(buyer+shop, " -> !Shop:pay", "", " -> ?Buyer:pay", "", ":", ":_"),
			conforms: no, exit: 1,
		},
		{
			name:         "unnamed flows whose steps tell that they have changed places",
			pools:        "pool A\nstart -> send \"Send bill\" !B:_1 -> send \"Send goods\" !B:_2 -> end\nbox B",
			choreography: "choreography X\nstart -> A>B:goods -> A>B:bill -> end",
			conforms:     no, exit: 1,
		},
		{
			name: "alternatives whose steps tell that they are the wrong way round",
			pools: change(buyer+shop,
				"!Buyer:accept", `send "Send rejection" !Buyer:_1`,
				"!Buyer:reject", `send "Send acceptance" !Buyer:_2`,
				":accept", ":_1", ":reject", ":_2"),
			conforms: no, exit: 1,
		},
		{
			name:         "a word that two steps share",
			pools:        "pool A\nstart -> send \"Place order\" !B:_1 -> send \"Pay order\" !B:_2 -> end\nbox B",
			choreography: "choreography X\nstart -> A>B:Order -> A>B:Payment -> end",
			conforms:     yes,
		},
		{
			name:         "a message that comes twice",
			pools:        "pool A\nstart -> !B:_1 -> ?B:_2 -> !B:_3 -> ?B:_4 -> end\nbox B",
			choreography: "choreography X\nstart -> A>B:ask B>A:ack -> A>B:pay B>A:ack -> end",
			conforms:     yes,
		},
		{
			name:         "a task's name is its message's",
			pools:        "pool A\nstart -> !B:cancel -> end\nbox B",
			choreography: "choreography X\nstart -> A>B:_ \"pay\" -> end",
			conforms:     no, exit: 1,
		},
		{
			name:     "an accepted difference",
			pools:    shop + "h -> d=!Buyer:defer -> end\nbox Buyer",
			options:  silenced,
			conforms: no,
		},
		{
			name:     "hides no other",
			pools:    shop + "h -> d=!Buyer:defer -> end\nh -> !Buyer:rogue -> end\nbox Buyer",
			options:  silenced,
			conforms: no, exit: 1, says: "rogue",
		},
		{
			name:     "nor one after it",
			pools:    shop + "h -> d=!Buyer:defer -> !Buyer:fraud -> end\nbox Buyer",
			options:  silenced,
			conforms: no, exit: 1, says: "fraud",
		},
		{
			name:         "independent messages of a type",
			pools:        "pool A\nstart -> !B:m -> end\nbox B\npool C\nstart -> !D:n -> end\nbox D",
			choreography: "A -> B : m . C -> D : n . end",
			conforms:     yes,
		},
		{
			name:     "unsafe, with the right runs",
			pools:    change(buyer, "wait", "xor") + shop,
			conforms: yes, exit: 1, says: "unspecified-reception",
		},
		{
			name:         "an early choice has the same runs",
			pools:        early,
			choreography: late,
			conforms:     yes,
		},
		{
			name:         "but is not bisimilar",
			pools:        early,
			choreography: late,
			options:      bisimilar,
			conforms:     no, exit: 1, says: "choices are made at different points",
		},
		{
			name:     "bisimilar",
			pools:    buyer + shop,
			options:  bisimilar,
			conforms: yes,
		},
		{
			name:     "one party",
			pools:    shop + "box Buyer",
			options:  conformance.Options{Participant: "shop"},
			conforms: yes,
		},
		{
			name:     "one party beside a wrong one",
			pools:    shop + change(buyer, "pay", "steal"),
			options:  conformance.Options{Participant: "Shop"},
			conforms: yes,
		},
		{
			name:     "one wrong party",
			pools:    shop + change(buyer, "pay", "steal"),
			options:  conformance.Options{Participant: "Buyer"},
			conforms: no, exit: 1, says: `"steal"`,
		},
		{
			name:     "one party that guesses",
			pools:    change(buyer, "wait", "xor") + "box Shop",
			options:  conformance.Options{Participant: "Buyer"},
			conforms: yes, exit: 1, says: "event-based gateway",
		},
		{
			name:         "a task's type is overruled, with a warning",
			pools:        "pool Shop\nstart -> send ?Buyer:order !Buyer:accept -> end\nbox Buyer",
			choreography: "Buyer -> Shop : order . Shop -> Buyer : accept . end",
			conforms:     yes, says: "as its type says, the collaboration does not conform",
		},
		{
			name: "many open tasks are put right in turn",
			pools: "box B\npool S\nstart -> task ?B:a !B:b -> task ?B:c !B:d -> task ?B:e !B:f -> task ?B:g !B:h" +
				" -> task ?B:i !B:j -> task ?B:k !B:l -> task ?B:m !B:n -> end",
			choreography: "choreography Deal\nstart -> B>S:a -> S>B:b -> B>S:c -> S>B:d -> B>S:e -> S>B:f -> B>S:g" +
				" -> S>B:h -> B>S:i -> S>B:j -> B>S:k -> S>B:l -> B>S:m -> S>B:n -> end",
			conforms: yes,
		},
		{
			name:  "a global type",
			pools: buyer + shop,
			choreography: "Buyer -> Shop : order . " +
				"Shop -> Buyer : { accept . Buyer -> Shop : pay . end, reject . end }",
			conforms: yes,
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			agreed := cmp.Or(c.choreography, agreement)
			if strings.HasPrefix(agreed, "choreography") {
				agreed = sketch.BPMN(agreed)
			}
			result := conformance.Conform(t.Context(), c.options, sketched(c.pools), inMemory("agreed", agreed))
			assert.Equal(t, c.conforms, result.Conforms, result.Findings)
			assert.Equal(t, c.exit, result.ExitCode(), result.Findings)
			assert.Contains(t, fmt.Sprint(result.Findings), c.says)
		})
	}
}

func TestADifferencePointsIntoBothFiles(t *testing.T) {
	t.Parallel()
	pools := strings.NewReplacer("!Shop:pay", "!Shop:haggle -> !Shop:pay").Replace(buyer) + "box Shop"
	agreed := inMemory("agreed", sketch.BPMN(agreement))
	f := conformance.Conform(t.Context(), conformance.Options{}, sketched(pools), agreed).Findings[0]
	assert.Equal(t, conformance.UnexpectedInteraction, f.Rule)
	assert.Len(t, f.Trace, 2)
	assert.Contains(t, strings.Split(sketch.BPMN(pools), "\n")[f.Line-1], f.Element)
	there := f.Related[slices.IndexFunc(f.Related, func(l conformance.Location) bool { return l.File == "agreed" })]
	assert.Contains(t, strings.Split(sketch.BPMN(agreement), "\n")[there.Line-1], there.Element)
}

func TestOneFileWithAssociationsConforms(t *testing.T) {
	t.Parallel()
	combined := conformance.File{Name: "../testdata/combined.bpmn"}
	result := conformance.Conform(t.Context(), conformance.Options{}, combined)
	assert.Equal(t, conformance.Yes, result.Conforms, result.Findings)
	assert.Equal(t, conformance.ExitPassed, result.ExitCode(), result.Findings)
}

// withoutSourceRecord drops the attributes that tie an export to the flows it was made from.
func withoutSourceRecord(xml string) string {
	return regexp.MustCompile(` bpmnchor:source="[^"]*"`).ReplaceAllString(xml, "")
}

func TestAnExportConformsAfterEitherFileIsSavedAgain(t *testing.T) {
	t.Parallel()
	var none conformance.Options
	source := sketch.BPMN(`pool A
		start -> g=xor -> send "Yes" !B:_1 -> send !B:_3 -> end
		g -> send !B:_2 -> end
		box B`)
	xml, _ := conformance.Convert(t.Context(), none, conformance.BPMN, inMemory("source", source))
	export := string(xml)
	swapFlows := strings.NewReplacer(`"m0015"`, `"m0016"`, `"m0016"`, `"m0015"`)
	rename := strings.NewReplacer(`"Yes"`, `"Agree"`, `name="B"`, `name="Bank"`)
	for name, saved := range map[string]struct{ source, export string }{
		"the record is dropped":    {source, withoutSourceRecord(export)},
		"the flows are renumbered": {swapFlows.Replace(source), export},
		"the ids change":           {regexp.MustCompile(`"([mnf]\d+)"`).ReplaceAllString(source, `"id_$1"`), export},
		"a task and pool renamed":  {rename.Replace(source), export},
		"a message there, renamed": {source, strings.ReplaceAll(export, `"Yes"`, `"Consent"`)},
	} {
		pools, agreed := inMemory("source", saved.source), inMemory("export", saved.export)
		result := conformance.Conform(t.Context(), none, pools, agreed)
		assert.Equal(t, conformance.Yes, result.Conforms, "%s: %v", name, result.Findings)
	}
}

func TestRealisability(t *testing.T) {
	t.Parallel()
	words := map[conformance.Answer]string{conformance.Yes: "yes", conformance.No: "no"}
	// Each choreography has its answer, and then the rules that are found.
	for text, expected := range map[string]string{
		"start -> A>B:x B>A:y -> A>C:z -> end":                                       "yes ",
		"start -> A>B:x -> C>B:y -> end":                                             "yes unenforceable-order",
		"start -> A>C:x -> g=xor -> A>B:y -> B>C:z -> end\ng -> A>B:n -> end":        "no blind-choice orphan-message",
		"start -> g=xor -> A>B:x -> j=and -> end\ng -> A>B:y -> j":                   "no deadlock",
		"start -> A>B:x loop -> A>B:done -> end":                                     "yes ",
		"start -> g=or -> A>B:x -> j=or -> A>D:z -> end\ng -> A>C:y -> j":            "yes ",
		"start -> A>B:x -> g=wait -> B>A:y -> end\ng -> catch/timer -> B>A:n -> end": "yes ",

		"start -> A>B:x -> C>D:y -> end":                     "no unenforceable-order unexpected-interaction",
		"start -> g=wait -> A>B:x -> end\ng -> C>D:y -> end": "no unenforceable-order unexpected-interaction",
	} {
		file := sketched("choreography X\n" + text)
		xml, result := conformance.Project(t.Context(), conformance.Options{}, conformance.BPMN, file)
		got := words[result.Realisable] + " " + strings.Join(rulesOf(result), " ")
		assert.Equal(t, expected, got, "%s\n%v", text, result.Findings)
		assert.Equal(t, xml == nil, result.ExitCode() == conformance.ExitErrors, text)
	}
}

func TestLayoutKeepsWhatItDoesNotKnow(t *testing.T) {
	t.Parallel()
	source := strings.Replace(sketch.BPMN(agreement), `<exclusiveGateway id="g"/>`,
		`<exclusiveGateway xmlns:v="urn:vendor" id="g" v:colour="red"><documentation>Why</documentation>`+
			`<extensionElements><v:tag>kept</v:tag></extensionElements></exclusiveGateway>`, 1)
	once, _ := conformance.Layout(t.Context(), conformance.Options{}, conformance.BPMN, inMemory("source", source))
	for _, kept := range []string{`id="g"`, `v:colour="red"`, ">Why<", "<v:tag>kept</v:tag>"} {
		assert.Contains(t, string(once), kept)
	}
	twice, _ := conformance.Layout(t.Context(), conformance.Options{}, conformance.BPMN, inMemory("source", once))
	assert.Equal(t, string(once), string(twice))
}
