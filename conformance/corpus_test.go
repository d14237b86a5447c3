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
	verdictIfSound := map[string]conformance.Verdict{"yes": conformance.Safe, "no": conformance.Unsafe}
	answers := []conformance.Verdict{conformance.Safe, conformance.Bounded, conformance.Unsafe}
	for _, row := range expectations(t, "fbpmn") {
		file := conformance.File{Name: row[0]}
		for channels, sound := range map[cfsm.Channels]string{cfsm.Unordered: row[2], cfsm.FIFO: row[3]} {
			verdict := conformance.Check(t.Context(), conformance.Options{Channels: channels}, file)[0].Verdict
			switch {
			case strings.Contains(file.Name, "e035SP"):
				// Its sub-process has a message start event, which we let take the message. fbpmn calls it unsound.
				assert.Equal(t, conformance.Safe, verdict)
			case sound == "-":
				assert.Contains(t, answers, verdict, file.Name)
			default:
				assert.Equal(t, verdictIfSound[sound], verdict, "%s %s", file.Name, channels)
			}
		}
	}
}

func TestKMCAgrees(t *testing.T) {
	t.Parallel()
	var none conformance.Options
	undecided := map[conformance.Verdict]int{}
	for _, row := range expectations(t, "kmc") {
		file := conformance.File{Name: row[0]}
		result := conformance.Check(t.Context(), none, file)[0]
		if expected := row[3]; expected == "undecided" {
			undecided[result.Verdict]++
		} else {
			assert.EqualValues(t, expected, result.Verdict, file.Name)
		}
		// What is written for the other tools means the same.
		fsm, _ := conformance.Convert(t.Context(), none, conformance.FSM, file)
		if fsm != nil && result.Verdict == conformance.Safe {
			again := conformance.Check(t.Context(), none, inMemory("fsm", fsm))[0]
			assert.Equal(t, conformance.Safe, again.Verdict, file.Name)
		}
	}
	t.Log("KMC's undecided:", undecided)
	assert.Zero(t, undecided[conformance.Invalid]+undecided[conformance.Unknown])
}

// shape is the complete runs without their names, which vendors spell differently. The ways of getting stuck are left
// out, since many exports of B.2.0 have lost or changed a boundary event or a start, which shows only there.
func shape(t *testing.T, name string) string {
	t.Helper()
	file := conformance.File{Name: name}
	if runs, result := conformance.Convert(t.Context(), conformance.Options{}, conformance.Global, file); runs == nil {
		return string(result.Verdict)
	}
	options := conformance.Options{Stage: conformance.TransitionStage}
	dot, result := conformance.Convert(t.Context(), options, conformance.DOT, file)
	return string(result.Verdict) + regexp.MustCompile(`label=".*"`).ReplaceAllString(string(dot), "")
}

func TestMIWGExportsGetTheReferenceResult(t *testing.T) {
	t.Parallel()
	for _, reference := range corpus(t, "miwg/Reference/*.bpmn") {
		expected := shape(t, reference)
		agree := 0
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
	count := map[string]int{}
	options := conformance.Options{MaxStates: 100_000}
	names := corpus(t, "miwg/*/*.bpmn", "fbpmn/*.bpmn")
	for _, row := range expectations(t, "kmc") {
		names = append(names, row[0])
	}
	for _, name := range names {
		kind := "KMC "
		if strings.HasSuffix(name, ".bpmn") {
			kind = "BPMN "
		}
		file := conformance.File{Name: name}
		xml, result := conformance.Convert(t.Context(), options, conformance.BPMN, file)
		require.NotEqual(t, conformance.ExitBug, result.ExitCode(), "%s: %v", name, result.Findings)
		count[kind+"files"]++
		if xml == nil {
			continue
		}
		count[kind+"diagrams"]++
		lawful(t, xml, name)
		if wellDrawn(t, xml, name) > 0 {
			count[kind+"with crossings"]++
		}
		if result.Verdict == conformance.Safe {
			count[kind+"safe"]++
			if repeats(parsed(t, xml)) {
				count[kind+"safe with repeats"]++
			}
		}
		again := conformance.Conform(t.Context(), options, file, inMemory("agreed", xml))
		assert.Equal(t, conformance.Yes, again.Conforms, name)
	}
	t.Log(count)
	// At most one diagram in 20 has a crossing, and one in 10 of the safe ones draws a message twice.
	assert.LessOrEqual(t, 20*count["BPMN with crossings"], count["BPMN diagrams"])
	assert.LessOrEqual(t, 10*count["BPMN safe with repeats"], count["BPMN safe"])
}

func TestCorpusChoreographiesAreReadAndRedrawn(t *testing.T) {
	t.Parallel()
	var none conformance.Options
	crossed := 0
	names := corpus(t, "chor*/*.bpmn*")
	for _, name := range names {
		file := conformance.File{Name: name}
		xml, result := conformance.Layout(t.Context(), none, conformance.BPMN, file)
		require.NotNil(t, xml, result.Findings)
		if wellDrawn(t, xml, name) > 0 {
			crossed++
		}
		after := conformance.Check(t.Context(), none, inMemory("redrawn", xml))
		for i, before := range conformance.Check(t.Context(), none, file) {
			require.LessOrEqual(t, before.ExitCode(), conformance.ExitErrors, "%s: %v", name, before.Findings)
			assert.Equal(t, before.Realisable, after[i].Realisable, name)
			selected := conformance.Options{Select: before.Model}
			if pools, _ := conformance.Project(t.Context(), selected, conformance.BPMN, file); pools != nil {
				lawfulPools(t, pools, name)
				projected := conformance.Conform(t.Context(), selected, inMemory("pools", pools), file)
				assert.Equal(t, conformance.Yes, projected.Conforms, name)
			}
		}
	}
	t.Logf("%d of %d with crossings", crossed, len(names))
}
