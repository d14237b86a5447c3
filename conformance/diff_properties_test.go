package conformance_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/generator"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// withOtherIDs hands the ids of the nodes and flows round among them, as a tool does that numbers them afresh.
func withOtherIDs(xml []byte, seed uint64) []byte {
	doc := etree.NewDocument()
	if err := doc.ReadFromBytes(xml); err != nil {
		panic(err)
	}
	var ids []string
	for _, e := range slices.Concat(doc.FindElements("//process//*[@id]"), doc.FindElements("//messageFlow")) {
		ids = append(ids, e.SelectAttrValue("id", ""))
	}
	other := map[string]string{}
	for i, j := range rand.New(rand.NewPCG(seed, 0)).Perm(len(ids)) {
		other[ids[i]] = ids[j]
	}
	for _, e := range doc.FindElements("//*") {
		for i, a := range e.Attr {
			isReference := a.Key == "id" || a.Key == "default" || strings.HasSuffix(a.Key, "Ref")
			if isReference && other[a.Value] != "" {
				e.Attr[i].Value = other[a.Value]
			}
		}
		if e.Tag == "flowNodeRef" {
			e.SetText(other[e.Text()])
		}
	}
	written, _ := doc.WriteToBytes()
	return written
}

// quickly keeps the few models with very many states from taking the time of all others.
func quickly(model *generator.Model) conformance.Options {
	return conformance.Options{MaxStates: 20_000, Bound: 2, Shared: model.SharedDecisions()}
}

func TestGeneratedModelsDoNotDifferFromThemselves(t *testing.T) {
	compared := 0
	for seed := range seeds(30) {
		model := generator.Generate(seed)
		if seed%2 == 1 {
			model, _ = model.Slip(seed)
		}
		versions := map[string][]byte{
			"reordered": model.Reordered(seed), "extended": model.WithUnnoticedTasks(seed).XML(),
		}
		if len(model.SharedDecisions()) == 0 {
			versions["renumbered"] = withOtherIDs(model.XML(), seed)
		}
		for how, xml := range versions {
			d := conformance.Diff(t.Context(), quickly(model), inMemory("old", model.XML()), inMemory("new", xml))
			if d.ExitCode() == conformance.ExitUndecided {
				continue
			}
			compared++
			assert.Equal(t, "Nothing has changed for the partners.", d.Summary(),
				"seed %d, %s:\n%s", seed, how, differenceText(t, d))
		}
	}
	assert.Greater(t, compared, 60)
}

func TestGeneratedSlipsShowInBothDirections(t *testing.T) {
	count := func(d *conformance.Difference, kind string) int {
		isOther := func(c conformance.Change) bool { return c.Kind != kind }
		return len(slices.DeleteFunc(slices.Clone(d.Changes), isOther))
	}
	broken := 0
	for seed := range seeds(30) {
		model := generator.Generate(seed)
		slipped, slip := model.Slip(seed)
		options := quickly(slipped)
		there := conformance.Diff(t.Context(), options, inMemory("a", model.XML()), inMemory("b", slipped.XML()))
		back := conformance.Diff(t.Context(), options, inMemory("b", slipped.XML()), inMemory("a", model.XML()))
		context := fmt.Sprintf("seed %d, %s:\n%s\n%s", seed, slip, differenceText(t, there), differenceText(t, back))
		codes := []int{there.ExitCode(), back.ExitCode()}
		require.NotContains(t, codes, conformance.ExitBug, context)
		stopped := func(f conformance.Finding) bool { return strings.HasPrefix(f.Message, "The work stopped") }
		if slices.ContainsFunc(slices.Concat(there.Findings, back.Findings), stopped) {
			continue
		}
		for _, what := range []string{"party", "message", "order"} {
			assert.Equal(t, count(there, what+"-added"), count(back, what+"-lost"), context)
			assert.Equal(t, count(there, what+"-lost"), count(back, what+"-added"), context)
		}
		if there.Old.Verdict != conformance.Unsafe && there.New.Verdict == conformance.Unsafe {
			broken++
			assert.Equal(t, conformance.ExitErrors, there.ExitCode(), context)
			assert.NotEmpty(t, there.First, context)
		}
	}
	assert.Greater(t, broken, 3)
}

var sketchedMessage = regexp.MustCompile(`([!?])(\w+):(\w+)`)

// spliced draws the pools with both ends of each message. An end that its pool lacks is a step that nothing reaches.
func spliced(system sketch.System) []byte {
	pools := map[string]string{}
	for i, pool := range strings.Split(system.Sketch(), "pool ")[1:] {
		pools[system.Roles()[i]] = "pool " + pool
	}
	drawn := maps.Clone(pools)
	for _, role := range system.Roles() {
		for _, found := range sketchedMessage.FindAllStringSubmatch(pools[role], -1) {
			peer, end := found[2], map[string]string{"!": "?", "?": "!"}[found[1]]+role+":"+found[3]
			if !slices.Contains(sketchedMessage.FindAllString(drawn[peer], -1), end) {
				drawn[peer] += "\n" + end
			}
		}
	}
	var all []string
	for _, role := range system.Roles() {
		all = append(all, drawn[role])
	}
	return []byte(sketch.BPMN(strings.Join(all, "\n")))
}

func TestMixesAgreeWithTheExecutorOnSplicedFiles(t *testing.T) {
	outcomes := map[executor.Verdict]int{}
	for seed := range seeds(30) {
		before, after := sketch.Protocol(seed), sketch.Protocol(seed)
		// Two exchanges that change places give mixes that work, which mutations seldom do.
		roles := before.Roles()
		x, y := roles[0], roles[1]
		if seed%4 < 2 {
			x, y = y, x
		}
		before.Exchange(roles[0], roles[1], "one")
		before.Exchange(x, y, "two")
		after.Exchange(x, y, "two")
		after.Exchange(roles[0], roles[1], "one")
		for i := range seed % 3 {
			sketch.Mutate(after, 3*seed+i)
		}
		if strings.Contains(before.Sketch()+after.Sketch(), "box ") {
			continue
		}
		d := conformance.Diff(t.Context(), conformance.Options{Bound: 2},
			inMemory("old", spliced(before)), inMemory("new", spliced(after)))
		text := differenceText(t, d)
		require.NotEqual(t, conformance.ExitBug, d.ExitCode(), text)
		if d.Old.Verdict != conformance.Safe {
			continue
		}
		for _, role := range before.Roles() {
			mix := maps.Clone(before)
			mix[role] = after[role]
			played, err := executor.Collaboration(spliced(mix), executor.Options{MaxStates: 4000})
			require.NoError(t, err)
			at := slices.IndexFunc(d.First, func(m conformance.Mix) bool { return m.Upgraded[0] == role })
			isUnsafe := at >= 0 && d.First[at].Works == conformance.No &&
				!slices.Contains([]conformance.Rule{"cannot-finish", "no-exchange"}, d.First[at].Fault.Rule)
			if at >= 0 {
				outcomes[played.Verdict]++
			}
			if isBounded := at >= 0 && d.First[at].Bounded; played.Verdict != executor.Beyond && !isBounded {
				assert.Equal(t, played.Verdict == executor.Unsafe, isUnsafe, "seed %d, %s:\n%s", seed, role, text)
			}
		}
	}
	t.Log(outcomes)
	assert.Greater(t, outcomes[executor.Safe], 5)
	assert.Greater(t, outcomes[executor.Unsafe], 5)
}
