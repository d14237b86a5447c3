package conformance_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/conformance/report"
)

// These tests open the files of release 1 and assert what they mean. They compare no new output byte for byte,
// because wording and layout may improve.

func releasedFile(name string) conformance.File {
	return conformance.File{Name: filepath.Join("../testdata/release-1", name)}
}

func releasedBytes(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(releasedFile(name).Name)
	require.NoError(t, err)
	return data
}

func checkReleased(t *testing.T, options conformance.Options, names ...string) []*conformance.Result {
	t.Helper()
	var files []conformance.File
	for _, name := range names {
		files = append(files, releasedFile(name))
	}
	results := conformance.CheckEach(t.Context(), options, files...)
	require.Len(t, results, len(names))
	return results
}

// releasedRuns lists the complete runs of a file that have at most so many messages, as "A>B:x, B>A:y".
func releasedRuns(t *testing.T, name string, length int) []string {
	t.Helper()
	xml, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.BPMN, releasedFile(name))
	require.NotNil(t, xml, result.Findings)
	doc, err := bpmn.Read(name, xml)
	require.NoError(t, err)
	choreography, err := meaning.Perform(t.Context(), doc, doc.Choreographies[0], cfsm.Options{})
	require.NoError(t, err)
	automaton, err := choreography.Runs.Flatten(lts.Budget{})
	require.NoError(t, err)

	var runs []string
	var extend func(state int, run []string)
	extend = func(state int, run []string) {
		if automaton.Final[state] {
			runs = append(runs, strings.Join(run, ", "))
		}
		if len(run) == length {
			return
		}
		for _, edge := range automaton.Edges[state] {
			message := choreography.Interactions[edge.Label]
			extend(edge.To, append(run, fmt.Sprintf("%s>%s:%s", message.From, message.To, message.Label)))
		}
	}
	extend(0, nil)
	return runs
}

// assertSafeAndCompatible asserts the verdict that all stored outputs had.
func assertSafeAndCompatible(t *testing.T, name string) {
	t.Helper()
	result := checkReleased(t, conformance.Options{}, name)[0]
	assert.Equal(t, conformance.Safe, result.Verdict, name)
	assert.Equal(t, conformance.Yes, result.SessionCompatible, name)
	assert.Equal(t, conformance.ExitPassed, result.ExitCode(), name)
}

func TestRelease1OrderMeansTheSameInEveryFormat(t *testing.T) {
	t.Parallel()
	const (
		quote   = "Customer>Shop:Quote request, Shop>Customer:Quote"
		refuse  = "Customer>Shop:Refusal"
		accept  = "Customer>Shop:Order"
		ship    = "Shop>Carrier:Shipping order"
		deliver = "Carrier>Customer:Goods"
		invoice = "Shop>Customer:Invoice"
		pay     = "Customer>Shop:Payment"
		// longest is one quote and an order that is carried out.
		longest = 7
	)
	var want []string
	for _, run := range [][]string{
		{quote, refuse},
		{quote, quote, refuse},
		{quote, quote, quote, refuse},
		{quote, accept, ship, deliver, invoice, pay},
		{quote, accept, ship, invoice, deliver, pay},
		{quote, accept, ship, invoice, pay, deliver},
		{quote, accept, invoice, ship, deliver, pay},
		{quote, accept, invoice, ship, pay, deliver},
		{quote, accept, invoice, pay, ship, deliver},
	} {
		want = append(want, strings.Join(run, ", "))
	}
	systems := []string{"order.bpmn", "order.fsm", "order.local", "order-pools.bpmn"}
	choreographies := []string{"order.global", "order-choreography.bpmn"}
	for _, name := range slices.Concat(systems, choreographies) {
		assertSafeAndCompatible(t, name)
		assert.ElementsMatch(t, want, releasedRuns(t, name, longest), name)
	}
	// Conformance speaks of the runs of every length.
	for _, choreography := range choreographies {
		assert.Equal(t, conformance.Yes, checkReleased(t, conformance.Options{}, choreography)[0].Realisable)
		for _, system := range systems {
			result := conformance.Conform(t.Context(), conformance.Options{},
				releasedFile(system), releasedFile(choreography))
			assert.Equal(t, conformance.Yes, result.Conforms, "%s and %s: %v", system, choreography, result.Findings)
		}
	}
}

func TestRelease1ProjectedPoolPlaysItsPart(t *testing.T) {
	t.Parallel()
	assertSafeAndCompatible(t, "order-shop.bpmn")
	result := conformance.Conform(t.Context(), conformance.Options{Participant: "Shop"},
		releasedFile("order-shop.bpmn"), releasedFile("order-choreography.bpmn"))
	assert.Equal(t, conformance.Yes, result.Conforms, result.Findings)
}

func TestRelease1ClassicalTypes(t *testing.T) {
	t.Parallel()
	const (
		more = "Producer>Night shift:more, Night shift>Store:one item, "
		done = "Producer>Night shift:done, Night shift>Store:stop"
	)
	for _, name := range []string{"stream.classic", "stream-local.classic"} {
		assertSafeAndCompatible(t, name)
		assert.ElementsMatch(t, []string{done, more + done, more + more + done}, releasedRuns(t, name, 6), name)
	}
	result := conformance.Conform(t.Context(), conformance.Options{},
		releasedFile("stream-local.classic"), releasedFile("stream.classic"))
	assert.Equal(t, conformance.Yes, result.Conforms, result.Findings)

	assertSafeAndCompatible(t, "purchase.classic")
	assert.ElementsMatch(t,
		[]string{"Buyer>Shop:Order, Shop>Buyer:Accept, Buyer>Shop:Pay", "Buyer>Shop:Order, Shop>Buyer:Reject"},
		releasedRuns(t, "purchase.classic", 6))
}

// releasedConfig loads the stored configuration, after replacing old texts by new ones, given in pairs.
func releasedConfig(t *testing.T, replacements ...string) conformance.Options {
	t.Helper()
	text := strings.NewReplacer(replacements...).Replace(string(releasedBytes(t, "config.yaml")))
	file := releasedFile("config.yaml")
	file.Content = strings.NewReader(text)
	config, err := conformance.LoadConfig(file)
	require.NoError(t, err)
	return conformance.Options{Config: config}
}

func severitiesByRule(findings []conformance.Finding) map[conformance.Rule]conformance.Severity {
	severities := map[conformance.Rule]conformance.Severity{}
	for _, f := range findings {
		severities[f.Rule] = f.Severity
	}
	return severities
}

func TestRelease1ConfigurationSetsChannelsAndLimits(t *testing.T) {
	t.Parallel()
	options := releasedConfig(t)
	flood := checkReleased(t, options, "flood.txt")[0]
	assert.Equal(t, cfsm.Unordered, flood.Channels)
	assert.Equal(t, conformance.Bounded, flood.Verdict)
	assert.Equal(t, 3, flood.Bound)

	// 600 messages in a row need more than the configured 500 states.
	chain := "A: " + strings.Repeat("B!m; B?n; ", 300) + "end\nB: " + strings.Repeat("A?m; A!n; ", 300) + "end"
	verdictOfChain := func(options conformance.Options) conformance.Verdict {
		file := conformance.File{Name: "chain", Content: strings.NewReader(chain)}
		return conformance.Check(t.Context(), options, file)[0].Verdict
	}
	assert.Equal(t, conformance.Unknown, verdictOfChain(options))
	assert.Equal(t, conformance.Safe, verdictOfChain(releasedConfig(t, "max-states: 500", "max-states: 50_000")))

	// The time limit shows only when it is over before the work begins.
	noTime := releasedConfig(t, "timeout: 10m", "timeout: 1ns")
	assert.Equal(t, conformance.Unknown, checkReleased(t, noTime, "flood.txt")[0].Verdict)
}

func TestRelease1ConfigurationSetsSeverities(t *testing.T) {
	t.Parallel()
	results := checkReleased(t, releasedConfig(t), "flood.txt", "stuck.txt")
	assert.Equal(t, map[conformance.Rule]conformance.Severity{"bound-reached": conformance.Error},
		severitiesByRule(results[0].Findings))
	assert.Equal(t, conformance.ExitErrors, results[0].ExitCode())
	assert.Equal(t,
		map[conformance.Rule]conformance.Severity{"deadlock": conformance.Warning, "dead-message": conformance.Note},
		severitiesByRule(results[1].Findings))
	assert.Equal(t, conformance.ExitPassed, results[1].ExitCode())
}

func TestRelease1ConfigurationSilences(t *testing.T) {
	t.Parallel()
	result := checkReleased(t, releasedConfig(t), "unread.bpmn")[0]
	assert.Equal(t, conformance.Unsafe, result.Verdict)
	assert.Equal(t, conformance.ExitPassed, result.ExitCode())
	reasons := map[string]string{}
	for _, f := range result.Silenced {
		if f.Rule == "orphan-message" {
			reasons[f.Element] = f.Reason
		}
	}
	assert.Equal(t, map[string]string{"tip": "Tips are optional", "thanks": "Nobody needs thanks"}, reasons)

	for condition, unmet := range map[string]string{
		"rule: orphan-message": "rule: deadlock",
		"element: tip":         "element: other",
		"@id='thanks'":         "@id='other'",
		`file: "un*.bpmn"`:     `file: "other*.bpmn"`,
	} {
		result := checkReleased(t, releasedConfig(t, condition, unmet), "unread.bpmn")[0]
		assert.Equal(t, conformance.ExitErrors, result.ExitCode(), unmet)
	}
}

func TestRelease1ConfigurationPairsNamesAndSharedDecisions(t *testing.T) {
	t.Parallel()
	paths := func(collaboration, choreography string) []string {
		return []string{releasedFile(collaboration).Name, releasedFile(choreography).Name}
	}
	options := releasedConfig(t)
	pairs := options.Config.Pairs()
	require.Equal(t, []conformance.Pair{
		{Files: paths("guess.bpmn", "purchase.classic")},
		{Files: paths("order-shop.bpmn", "order-choreography.bpmn"), Participant: "Shop", Relation: conformance.Subset},
		{Files: paths("order.bpmn", "order-choreography.bpmn"), Relation: conformance.Bisimilar, Select: "Ordering"},
	}, pairs)
	results := conformance.ConformEach(t.Context(), options, pairs...)
	require.Len(t, results, len(pairs))
	for _, result := range results {
		assert.Equal(t, conformance.Safe, result.Verdict, result.File)
		assert.Equal(t, conformance.Yes, result.Conforms, result.File)
	}

	// The first pair needs the shared decision to be safe, and both names to conform.
	firstPairWithout := func(line string) *conformance.Result {
		return conformance.ConformEach(t.Context(), releasedConfig(t, line, ""), pairs[0])[0]
	}
	assert.Equal(t, conformance.Unsafe, firstPairWithout(`- ["Seller/In stock?", guess]`).Verdict)
	assert.Equal(t, conformance.No, firstPairWithout("participants: {Seller: Shop}").Conforms)
	assert.Equal(t, conformance.No, firstPairWithout("messages: {PO: Order}").Conforms)
}

// releasedReports repeats the commands that wrote the stored reports, and returns the results by the report's name.
func releasedReports(t *testing.T) map[string][]*conformance.Result {
	t.Helper()
	return map[string][]*conformance.Result{
		"report-check.json": checkReleased(t, conformance.Options{LeastK: true},
			"broken.txt", "crossing.txt", "flood.txt", "stuck.txt", "guess.bpmn", "order-choreography.bpmn"),
		"report-silenced.json": checkReleased(t, releasedConfig(t), "unread.bpmn"),
		"report-conform.json": {conformance.Conform(t.Context(), conformance.Options{},
			releasedFile("order.bpmn"), releasedFile("order-choreography.bpmn"))},
	}
}

func asJSONReport(t *testing.T, results ...*conformance.Result) []byte {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, report.Write(&out, report.Options{Format: report.JSON}, results...))
	return out.Bytes()
}

// jsonKeys lists every path of keys in a document with the type found there: ".results[].verdict string".
func jsonKeys(t *testing.T, document []byte) []string {
	t.Helper()
	keys := map[string]bool{}
	var walk func(path string, value any)
	walk = func(path string, value any) {
		keys[fmt.Sprintf("%s %T", path, value)] = true
		switch value := value.(type) {
		case map[string]any:
			for key, inner := range value {
				walk(path+"."+key, inner)
			}
		case []any:
			for _, inner := range value {
				walk(path+"[]", inner)
			}
		}
	}
	var root any
	require.NoError(t, json.Unmarshal(document, &root))
	walk("", root)
	return slices.Sorted(maps.Keys(keys))
}

func TestRelease1JSONKeysAreStillWritten(t *testing.T) {
	t.Parallel()
	for name, results := range releasedReports(t) {
		assert.Subset(t, jsonKeys(t, asJSONReport(t, results...)), jsonKeys(t, releasedBytes(t, name)), name)
	}
	// Only Convert sets a fidelity, and its command writes no JSON, so no stored report has the key.
	_, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.Global, releasedFile("order.bpmn"))
	assert.Contains(t, jsonKeys(t, asJSONReport(t, result)), ".results[].fidelity string")
}

func TestRelease1ReportsHaveTheSameAnswers(t *testing.T) {
	t.Parallel()
	// answers is what a pipeline decides by.
	type answers struct {
		Version int
		Results []struct {
			Model, Name, Verdict, Channels          string
			Bound, K                                int
			SessionCompatible, Conforms, Realisable *bool
		}
	}
	for name, results := range releasedReports(t) {
		var stored, current answers
		require.NoError(t, json.Unmarshal(releasedBytes(t, name), &stored))
		require.NoError(t, json.Unmarshal(asJSONReport(t, results...), &current))
		require.Len(t, stored.Results, len(results))
		assert.Equal(t, stored, current, name)
	}
}

func TestRelease1ReportsAreReadWithoutLoss(t *testing.T) {
	t.Parallel()
	read := func(name string) []*conformance.Result {
		var stored struct{ Results []*conformance.Result }
		data := releasedBytes(t, name)
		require.NoError(t, json.Unmarshal(data, &stored), name)
		assert.JSONEq(t, string(data), string(asJSONReport(t, stored.Results...)), name)
		return stored.Results
	}

	checked := read("report-check.json")
	var exitCodes []int
	for _, result := range checked {
		exitCodes = append(exitCodes, result.ExitCode())
	}
	require.Equal(t, []int{2, 0, 0, 1, 1, 0}, exitCodes)
	assert.Equal(t, conformance.Undecided, checked[0].SessionCompatible)
	stuck := checked[3]
	assert.Equal(t, conformance.Unsafe, stuck.Verdict)
	assert.Equal(t, conformance.No, stuck.SessionCompatible)
	assert.Equal(t, conformance.NotAsked, stuck.Conforms)
	assert.Equal(t, conformance.Location{File: "stuck.txt", Line: 1}, stuck.Findings[0].Location)
	assert.Equal(t, conformance.Send, stuck.Findings[0].Trace[0].Action)
	assert.Equal(t, conformance.Yes, checked[5].Realisable)

	assert.Equal(t, "Tips are optional", read("report-silenced.json")[0].Silenced[0].Reason)
	assert.Equal(t, conformance.Yes, read("report-conform.json")[0].Conforms)
}
