package conformance_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// expectations reads a folder's table of known answers. The first field becomes a path.
func expectations(t testing.TB, folder string) (rows [][]string) {
	t.Helper()
	table := corpus(t, folder+"/expected.tsv")[0]
	text, err := os.ReadFile(table)
	require.NoError(t, err)
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		row := strings.Split(line, "\t")
		row[0] = filepath.Join(filepath.Dir(table), row[0])
		rows = append(rows, row)
	}
	return rows
}

func TestFbpmnAgrees(t *testing.T) {
	t.Parallel()
	for _, row := range expectations(t, "fbpmn") {
		for i, channels := range []cfsm.Channels{cfsm.Unordered, cfsm.FIFO} {
			verdict := conformance.Check(t.Context(), conformance.Options{Channels: channels}, conformance.File{Name: row[0]})[0].Verdict
			switch sound := row[2+i]; {
			case strings.Contains(row[0], "e035SP"):
				// Its sub-process has a message start event, which we let take the message. fbpmn calls it unsound.
				assert.Equal(t, conformance.Safe, verdict)
			case sound == "-":
				assert.Contains(t, []conformance.Verdict{conformance.Safe, conformance.Bounded, conformance.Unsafe}, verdict, row[0])
			default:
				assert.Equal(t, map[string]conformance.Verdict{"yes": conformance.Safe, "no": conformance.Unsafe}[sound], verdict, "%s %s", row[0], channels)
			}
		}
	}
}

func TestKMCAgrees(t *testing.T) {
	t.Parallel()
	undecided := map[conformance.Verdict]int{}
	for _, row := range expectations(t, "kmc") {
		result := conformance.Check(t.Context(), conformance.Options{}, conformance.File{Name: row[0]})[0]
		if row[3] == "undecided" {
			undecided[result.Verdict]++
		} else {
			assert.EqualValues(t, row[3], result.Verdict, row[0])
		}
		// What is written for the other tools means the same.
		if fsm, _ := conformance.Convert(t.Context(), conformance.Options{}, conformance.FSM, conformance.File{Name: row[0]}); fsm != nil && result.Verdict == conformance.Safe {
			assert.Equal(t, conformance.Safe, conformance.Check(t.Context(), conformance.Options{}, inMemory("fsm", fsm))[0].Verdict, row[0])
		}
	}
	t.Log("KMC's undecided:", undecided)
	assert.Zero(t, undecided[conformance.Invalid]+undecided[conformance.Unknown])
}

// shape is a conversation without its names, which vendors spell differently.
func shape(t *testing.T, name string) string {
	t.Helper()
	lts, result := conformance.Convert(t.Context(), conformance.Options{Stage: conformance.TransitionStage}, conformance.DOT, conformance.File{Name: name})
	return string(result.Verdict) + regexp.MustCompile(`label=".*"`).ReplaceAllString(string(lts), "")
}

func TestMIWGExportsGetTheReferenceResult(t *testing.T) {
	t.Parallel()
	for _, reference := range corpus(t, "miwg/Reference/*.bpmn") {
		expected, agree := shape(t, reference), 0
		exports := corpus(t, "miwg/*/"+strings.TrimSuffix(filepath.Base(reference), ".bpmn")+"*.bpmn")
		for _, name := range exports {
			for _, result := range conformance.Check(t.Context(), conformance.Options{}, conformance.File{Name: name}) {
				assert.LessOrEqual(t, result.ExitCode(), conformance.ExitErrors, "%s: %v", name, result.Findings)
			}
			if shape(t, name) == expected {
				agree++
			} else {
				t.Log("differs:", name)
			}
		}
		t.Logf("%s: %d of %d agree", filepath.Base(reference), agree, len(exports))
		assert.Greater(t, 2*agree, len(exports), reference)
	}
}

func TestCorpusDiagramsAreWellDrawnAndConform(t *testing.T) {
	t.Parallel()
	count, options := map[string]int{}, conformance.Options{MaxStates: 100_000}
	names := corpus(t, "miwg/*/*.bpmn", "fbpmn/*.bpmn")
	for _, row := range expectations(t, "kmc") {
		names = append(names, row[0])
	}
	for _, name := range names {
		kind := map[bool]string{true: "BPMN ", false: "KMC "}[strings.HasSuffix(name, ".bpmn")]
		xml, result := conformance.Convert(t.Context(), options, conformance.BPMN, conformance.File{Name: name})
		require.NotEqual(t, conformance.ExitBug, result.ExitCode(), "%s: %v", name, result.Findings)
		if count[kind+"files"]++; xml == nil {
			continue
		}
		if count[kind+"diagrams"]++; wellDrawn(t, xml, name) > 0 {
			count[kind+"with crossings"]++
		}
		if result.Verdict == conformance.Safe {
			if count[kind+"safe"]++; repeats(parsed(t, xml)) {
				count[kind+"safe with repeats"]++
			}
		}
		assert.Equal(t, conformance.Yes, conformance.Conform(t.Context(), options, conformance.File{Name: name}, inMemory("agreed", xml)).Conforms, name)
	}
	t.Log(count)
	assert.LessOrEqual(t, 20*count["BPMN with crossings"], count["BPMN diagrams"])
	assert.LessOrEqual(t, 10*count["BPMN safe with repeats"], count["BPMN safe"])
}

func TestCorpusChoreographiesAreReadAndRedrawn(t *testing.T) {
	t.Parallel()
	var none conformance.Options
	crossed, names := 0, corpus(t, "chor*/*.bpmn*")
	for _, name := range names {
		file := conformance.File{Name: name}
		xml, result := conformance.Layout(t.Context(), none, conformance.BPMN, file)
		require.NotNil(t, xml, result.Findings)
		crossed += min(1, wellDrawn(t, xml, name))
		after := conformance.Check(t.Context(), none, inMemory("redrawn", xml))
		for i, before := range conformance.Check(t.Context(), none, file) {
			require.LessOrEqual(t, before.ExitCode(), conformance.ExitErrors, "%s: %v", name, before.Findings)
			assert.Equal(t, before.Realisable, after[i].Realisable, name)
			selected := conformance.Options{Select: before.Model}
			if pools, _ := conformance.Project(t.Context(), selected, conformance.BPMN, file); pools != nil {
				assert.Equal(t, conformance.Yes, conformance.Conform(t.Context(), selected, inMemory("pools", pools), file).Conforms, name)
			}
		}
	}
	t.Logf("%d of %d with crossings", crossed, len(names))
}
