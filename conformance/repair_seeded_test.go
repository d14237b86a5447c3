package conformance_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/generator"
	"github.com/bpmnchor/bpmnchor/testdata/judge"
	"github.com/bpmnchor/bpmnchor/testdata/rawbpmn"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
	"github.com/bpmnchor/bpmnchor/testdata/slips"
)

// These tests break safe models with testdata/slips, and hold what Fix makes of them against testdata/judge. They heed
// the same variables as the oracle tests. BPMNCHOR_KEEP saves each model that is not mended, or wrongly so.

func TestSeededSlipsAreMended(t *testing.T) {
	t.Parallel()
	var files []string
	require.NoError(t, filepath.WalkDir("../testdata", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == "node_modules" && entry.IsDir() {
			return filepath.SkipDir
		}
		if filepath.Ext(path) == ".bpmn" {
			files = append(files, path)
		}
		return err
	}))
	var sketches []safeModel
	for _, e := range examples(t) {
		sketches = append(sketches, safeModel{name: e.name, content: []byte(sketch.BPMN(e.text))})
	}
	generated := func(random *rand.Rand) safeModel {
		seed := random.Uint64N(1 << 20)
		return safeModel{name: fmt.Sprint("generator.Generate ", seed), content: generator.Generate(seed).XML()}
	}
	protocol := func(random *rand.Rand) safeModel {
		seed := random.Uint64N(1 << 20)
		text := sketch.Protocol(seed).Sketch()
		return safeModel{name: fmt.Sprint("sketch.Protocol ", seed), content: []byte(sketch.BPMN(text))}
	}
	mendSeededSlips(t, seeds(64), []modelSource{
		{"files", oneOfModels(modelsIn(t, files))},
		{"sketches", oneOfModels(sketches)},
		{"generated", generated},
		{"protocols", protocol},
	})
}

func TestSeededSlipsInTheCorpusAreMended(t *testing.T) {
	t.Parallel()
	models := modelsIn(t, corpus(t, "miwg/*/*.bpmn", "fbpmn/*.bpmn"))
	mendSeededSlips(t, seeds(30), []modelSource{{"corpus", oneOfModels(models)}})
}

// safeModel is one to make slips in, if it proves to be safe.
type safeModel struct {
	name    string
	content []byte
}

type modelSource struct {
	name string
	pick func(*rand.Rand) safeModel
}

func modelsIn(t *testing.T, paths []string) (models []safeModel) {
	t.Helper()
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		models = append(models, safeModel{name: path, content: content})
	}
	return models
}

func oneOfModels(models []safeModel) func(*rand.Rand) safeModel {
	return func(random *rand.Rand) safeModel { return models[random.IntN(len(models))] }
}

// slipTrial is a model with slips, and what has come of it.
type slipTrial struct {
	seed          uint64
	source, model string
	made          []slips.Slip
	broken, fixed []byte
	repair        *conformance.Repair
	mended        bool
	ruling        judge.Verdict
	problems      []string
}

func mendSeededSlips(t *testing.T, count uint64, sources []modelSource) {
	t.Helper()
	only := os.Getenv("BPMNCHOR_SEED")
	first, err := strconv.ParseUint(cmp.Or(only, os.Getenv("BPMNCHOR_FIRST_SEED"), "0"), 10, 64)
	require.NoError(t, err)
	if only != "" {
		count = 1
	}
	maker := &slipMaker{sources: sources}
	trials := make([]*slipTrial, count)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for offset := range count {
		group.Go(func() error {
			if trial := maker.failingModel(t, first+offset); trial != nil {
				trial.mend(t)
				trial.report(t)
				trials[offset] = trial
			}
			return nil
		})
	}
	require.NoError(t, group.Wait())
	if only == "" {
		trials = slices.DeleteFunc(trials, func(trial *slipTrial) bool { return trial == nil })
		require.Greater(t, len(trials), int(count/2), "seeds that give a failing model")
		assertEnoughAreMended(t, trials)
	}
}

// slipMaker makes a failing model from a seed.
type slipMaker struct {
	sources []modelSource
	// safe holds whether each model that has been looked at is safe, by its name.
	safe sync.Map
}

// failingModel settles the kinds of slip first, and then looks for a model with a place for each. Otherwise the kinds
// that fit everywhere would crowd out the rest. It gives nil if it finds none.
func (m *slipMaker) failingModel(t *testing.T, seed uint64) *slipTrial {
	t.Helper()
	const attempts = 60 // one model in twenty or so is safe and has a place for the rarest kind
	source := m.sources[seed%uint64(len(m.sources))]
	wantsDrawing := seed/uint64(len(m.sources))%2 == 0
	kinds := slips.Choose(seed)
	random := rand.New(rand.NewPCG(seed, 3))
	for range attempts {
		model, places := source.pick(random), random.Uint64()
		if safe, _ := m.safe.Load(model.name); safe == false {
			continue
		}
		if _, made, _ := slips.Make(model.content, places, kinds...); len(made) < len(kinds) || !m.isSafe(t, model) {
			continue
		}
		if wantsDrawing && !hasShapes(model.content) {
			model.content = withLayout(t, model.content)
		}
		broken, made, err := slips.Make(model.content, places, kinds...)
		if err != nil { // require must not end a goroutine other than the test's
			t.Errorf("%s: %v", model.name, err)
			return nil
		}
		if len(made) == len(kinds) && needsRepair(checkBytes(t, broken)) {
			return &slipTrial{
				seed: seed, source: source.name, model: model.name, made: made, broken: broken,
			}
		}
	}
	return nil
}

// isSafe asks the judge too, since it can confirm no repair of a model that it cannot play. Three slips and their
// repairs can multiply the states by twenty.
func (m *slipMaker) isSafe(t *testing.T, model safeModel) bool {
	t.Helper()
	if safe, known := m.safe.Load(model.name); known {
		return safe == true
	}
	results := checkBytes(t, model.content)
	safe := len(results) == 1 && results[0].Verdict == conformance.Safe && passesCleanly(results) &&
		judge.IsSafe(model.content, executor.DefaultMaxStates/20)
	m.safe.Store(model.name, safe)
	return safe
}

func checkBytes(t *testing.T, content []byte) []*conformance.Result {
	t.Helper()
	return conformance.Check(t.Context(), conformance.Options{}, inMemory("model.bpmn", content))
}

func lacksAJoin(r *conformance.Result) bool {
	return slices.Contains(rulesOf(r), "lack-of-synchronisation")
}

func needsRepair(results []*conformance.Result) bool {
	return slices.ContainsFunc(results, func(r *conformance.Result) bool {
		return r.ExitCode() == conformance.ExitErrors || lacksAJoin(r)
	})
}

func exitsWithZero(results []*conformance.Result) bool {
	fails := func(r *conformance.Result) bool { return r.ExitCode() != 0 }
	return len(results) > 0 && !slices.ContainsFunc(results, fails)
}

func passesCleanly(results []*conformance.Result) bool {
	return exitsWithZero(results) && !needsRepair(results)
}

func hasShapes(content []byte) bool { return bytes.Contains(content, []byte("BPMNShape")) }

// withLayout adds a drawing to a file and leaves the rest as it is. Without a complete drawing it adds none.
func withLayout(t testing.TB, content []byte) []byte {
	t.Helper()
	doc, err := bpmn.Read("model.bpmn", content)
	if err != nil || len(doc.Collaborations) != 1 {
		return content
	}
	diagram, err := layout.Diagram(t.Context(), doc, doc.Collaborations[0], 0)
	if err != nil {
		return content
	}
	var xml strings.Builder
	fmt.Fprintf(&xml, `<bpmndi:BPMNDiagram id="page" xmlns:bpmndi="%[1]sBPMN/20100524/DI" `+
		`xmlns:dc="%[1]sDD/20100524/DC" xmlns:di="%[1]sDD/20100524/DI">`+"\n"+
		`<bpmndi:BPMNPlane id="plane" bpmnElement="%s">`+"\n", "http://www.omg.org/spec/", diagram.Element)
	for _, shape := range diagram.Shapes {
		fmt.Fprintf(&xml, `<bpmndi:BPMNShape id="%[1]s_di" bpmnElement="%[1]s" isExpanded="%t">`+
			`<dc:Bounds x="%v" y="%v" width="%v" height="%v"/></bpmndi:BPMNShape>`+"\n",
			shape.Element, shape.Expanded, shape.Bounds.X, shape.Bounds.Y, shape.Bounds.Width, shape.Bounds.Height)
	}
	for _, edge := range diagram.Edges {
		fmt.Fprintf(&xml, `<bpmndi:BPMNEdge id="%[1]s_di" bpmnElement="%[1]s">`, edge.Element)
		for _, p := range edge.Points {
			fmt.Fprintf(&xml, `<di:waypoint x="%v" y="%v"/>`, p.X, p.Y)
		}
		xml.WriteString("</bpmndi:BPMNEdge>\n")
	}
	xml.WriteString("</bpmndi:BPMNPlane>\n</bpmndi:BPMNDiagram>\n")
	end := bytes.LastIndex(content, []byte("</"))
	drawn := slices.Concat(content[:end], []byte(xml.String()), content[end:])
	file, err := rawbpmn.Parse(drawn)
	if err != nil || slices.ContainsFunc(file.MessageFlows(), func(flow *rawbpmn.Element) bool {
		return len(file.Touched(flow, rawbpmn.Source, 1)) == 0
	}) {
		return content
	}
	return drawn
}

func fixBytes(t *testing.T, content []byte) ([]byte, []*conformance.Result) {
	t.Helper()
	mended, results := conformance.Fix(t.Context(), conformance.Options{}, inMemory("model.bpmn", content))
	if len(mended) != 1 {
		return nil, results
	}
	return mended[0].Content, results
}

func (s *slipTrial) object(problem ...any) { s.problems = append(s.problems, fmt.Sprint(problem...)) }

func (s *slipTrial) mend(t *testing.T) {
	t.Helper()
	var results []*conformance.Result
	if s.fixed, results = fixBytes(t, s.broken); s.fixed == nil || len(results) == 0 {
		s.object("Fix gives no file or no result")
		return
	}
	s.repair = results[0].Repair
	if slices.Contains(rulesOf(results[0]), string(conformance.InternalError)) {
		s.object("internal error: ", results[0].Findings)
	}
	changed := !bytes.Equal(s.broken, s.fixed)
	if listed := s.repair != nil && len(s.repair.Edits) > 0; listed != changed {
		s.object("the file has changed: ", changed, "; edits are listed: ", listed)
	}
	rule := judge.Partial
	if exitsWithZero(results) {
		rule = judge.Whole
		fresh := checkBytes(t, s.fixed)
		// A missing join is only a warning, so the exit code alone does not show that it has been mended.
		s.mended = passesCleanly(fresh)
		if !exitsWithZero(fresh) {
			s.object("the written file fails the check: ", fresh[0].Findings)
		}
		if again, _ := fixBytes(t, s.fixed); !bytes.Equal(again, s.fixed) {
			s.object("a second Fix changes the file")
		}
	}
	if changed {
		ruling := rule(s.broken, s.fixed)
		s.ruling = ruling.Verdict
		s.problems = append(s.problems, ruling.Objections...)
	}
}

func (s *slipTrial) report(t *testing.T) {
	t.Helper()
	title := fmt.Sprintf("BPMNCHOR_SEED=%d (%s, %v)", s.seed, s.model, s.made)
	switch {
	case len(s.problems) > 0:
		t.Errorf("%s: %s", title, strings.Join(s.problems, "; "))
		s.keep(t, "refuted", title)
	case !s.mended:
		t.Logf("%s: not mended", title)
		s.keep(t, "unmended", title)
	}
}

func (s *slipTrial) keep(t *testing.T, outcome, title string) {
	t.Helper()
	folder := os.Getenv("BPMNCHOR_KEEP")
	if folder == "" {
		return
	}
	edits, err := json.MarshalIndent(s.repair, "", "  ")
	assert.NoError(t, err)
	assert.NoError(t, os.MkdirAll(folder, 0o750))
	notes := fmt.Sprintf("%s\n%s\n%s\n", title, strings.Join(s.problems, "\n"), edits)
	for ending, content := range map[string][]byte{".bpmn": s.broken, ".fixed.bpmn": s.fixed, ".txt": []byte(notes)} {
		name := fmt.Sprint(outcome, "-", s.source, "-", s.seed, ending)
		assert.NoError(t, os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
}

// groups names the rows of the table in which a trial counts.
func (s *slipTrial) groups() []string {
	groups := []string{"all", fmt.Sprint("slips: ", len(s.made)), "source: " + s.source}
	groups = append(groups, fmt.Sprint("drawn: ", hasShapes(s.broken)))
	for _, slip := range s.made {
		groups = append(groups, "with: "+string(slip.Kind))
	}
	if len(s.made) == 1 {
		groups = append(groups, "only: "+string(s.made[0].Kind))
	}
	slices.Sort(groups)
	return slices.Compact(groups)
}

func assertEnoughAreMended(t *testing.T, trials []*slipTrial) {
	t.Helper()
	models, mended, partial := map[string]int{}, map[string]int{}, map[string]int{}
	rulings := map[judge.Verdict]map[string]int{
		judge.Confirmed: {}, judge.Bounded: {}, judge.Beyond: {}, judge.Refuted: {},
	}
	for _, trial := range trials {
		for _, group := range trial.groups() {
			models[group]++
			switch {
			case trial.ruling == "":
			case trial.mended:
				mended[group]++
				rulings[trial.ruling][group]++
			default:
				partial[group]++
			}
		}
	}
	const row = "%-30s %7v %7v %7v %10v %8v %7v %8v"
	t.Logf(row, "", "models", "partial", "mended", judge.Confirmed, judge.Bounded, judge.Beyond, judge.Refuted)
	for _, group := range slices.Sorted(maps.Keys(models)) {
		t.Logf(row, group, models[group], partial[group], mended[group], rulings[judge.Confirmed][group],
			rulings[judge.Bounded][group], rulings[judge.Beyond][group], rulings[judge.Refuted][group])
	}
	assert.GreaterOrEqual(t, 100*mended["all"]/len(trials), 90, "percentage of models that are mended")
	assert.LessOrEqual(t, rulings[judge.Beyond]["all"], len(trials)/20, "repairs that are beyond the judge")
}
