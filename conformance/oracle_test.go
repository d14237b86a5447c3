package conformance_test

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/executor"
	"github.com/bpmnchor/bpmnchor/testdata/generator"
)

// The oracle tests hold the product against testdata/executor, on models from testdata/generator.
// BPMNCHOR_SEED=N tries only the model that a failure names, and BPMNCHOR_KEEP=FOLDER saves each model that fails.
// BPMNCHOR_FIRST_SEED=N starts the share of models at that seed, so that a long run can be made in parts.

// oracleModel is a generated model, with the channels to check it for.
type oracleModel struct {
	*generator.Model
	seed     uint64
	channels cfsm.Channels
	// slip is "" for a model as it was generated.
	slip string
}

// oracleModelOf makes a slip in every second model, if that was safe.
func oracleModelOf(seed uint64) oracleModel {
	// The length of the list is odd, so that each kind meets models with and without a slip.
	kinds := []cfsm.Channels{cfsm.Mailbox, cfsm.Mailbox, cfsm.Mailbox, cfsm.FIFO, cfsm.Unordered}
	m := oracleModel{Model: generator.Generate(seed), seed: seed, channels: kinds[seed%uint64(len(kinds))]}
	if seed%2 == 1 {
		if outcomes, err := m.execute(m.XML()); err == nil && outcomes[0].Verdict == executor.Safe {
			m.Model, m.slip = m.Slip(seed)
		}
	}
	return m
}

// execute gives an outcome for each reading that ranks best. Nearly always that is one.
func (m oracleModel) execute(xml []byte) ([]*executor.Outcome, error) {
	options := executor.Options{Channels: executor.Channels(m.channels), Shared: m.SharedDecisions()}
	return executor.Readings(xml, options)
}

// options cut short the rare model on which the product would spend a minute.
func (m oracleModel) options() conformance.Options {
	return conformance.Options{
		Channels: m.channels, Shared: m.SharedDecisions(), MaxStates: 5 * executor.DefaultMaxStates,
	}
}

// unreducedOptions give up early, since the few models with wide blocks would else take most of the time.
func (m oracleModel) unreducedOptions() conformance.Options {
	options := m.options()
	options.Unreduced = true
	options.MaxStates = executor.DefaultMaxStates / 4
	return options
}

// fail reports what is wrong with a model, or with a variant of it. It may be called from any goroutine.
func (m oracleModel) fail(t *testing.T, variant string, xml []byte, problem string) {
	t.Helper()
	setting := strings.TrimSpace(fmt.Sprint(m.channels, " ", m.slip))
	for _, pair := range m.SharedDecisions() {
		setting += fmt.Sprintf(", --shared-decision %s=%s", pair[0], pair[1])
	}
	t.Errorf("BPMNCHOR_SEED=%d (%s): %s", m.seed, setting, problem)
	m.keep(t, variant, xml)
}

func (m oracleModel) keep(t *testing.T, variant string, xml []byte) {
	t.Helper()
	if folder := os.Getenv("BPMNCHOR_KEEP"); folder != "" {
		assert.NoError(t, os.MkdirAll(folder, 0o750))
		assert.NoError(t, os.WriteFile(filepath.Join(folder, fmt.Sprint(m.seed, variant, ".bpmn")), xml, 0o600))
	}
}

// eachOracleModel visits models in parallel. It tells whether that was the whole share, and not a single one.
func eachOracleModel(t *testing.T, count uint64, visit func(oracleModel)) (all bool) {
	t.Helper()
	if only := os.Getenv("BPMNCHOR_SEED"); only != "" {
		seed, err := strconv.ParseUint(only, 10, 64)
		require.NoError(t, err)
		visit(oracleModelOf(seed))
		return false
	}
	first, err := strconv.ParseUint(cmp.Or(os.Getenv("BPMNCHOR_FIRST_SEED"), "0"), 10, 64)
	require.NoError(t, err)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for offset := range count {
		group.Go(func() error {
			visit(oracleModelOf(first + offset))
			return nil
		})
	}
	require.NoError(t, group.Wait())
	return true
}

// oracleTally is what is counted of one model.
type oracleTally struct {
	// verdict is Beyond if the executor or the product met a limit.
	verdict    executor.Verdict
	constructs []string
	// unreduced says that the product was also compared without its reductions.
	unreduced bool
}

func TestGeneratedModelsAgreeWithTheExecutor(t *testing.T) {
	t.Parallel()
	count := seeds(400)
	tallies := make([]oracleTally, count)
	all := eachOracleModel(t, count, func(m oracleModel) { tallies[m.seed%count] = m.tally(t) })
	if all {
		assertOracleCoverage(t, withRareConstructs(t, tallies))
	}
}

func (m oracleModel) tally(t *testing.T) oracleTally {
	t.Helper()
	xml := m.XML()
	outcomes, err := m.execute(xml)
	if err != nil {
		m.fail(t, "", xml, err.Error())
		return oracleTally{}
	}
	return m.compare(t, xml, outcomes)
}

// withRareConstructs compares further models for each construct that no unsafe model has had. The rarest is in one
// model of fifty, so a quick share can miss it.
func withRareConstructs(t *testing.T, tallies []oracleTally) []oracleTally {
	t.Helper()
	const furtherSeeds = 4000
	first := uint64(len(tallies))
	for _, construct := range generator.AllConstructs() {
		covers := func(tally oracleTally) bool {
			return tally.verdict == executor.Unsafe && slices.Contains(tally.constructs, construct)
		}
		// Only odd seeds get a slip.
		for seed := first | 1; seed < first+furtherSeeds && !slices.ContainsFunc(tallies, covers); seed += 2 {
			if slices.Contains(generator.Generate(seed).Constructs(), construct) {
				tallies = append(tallies, oracleModelOf(seed).tally(t))
			}
		}
	}
	return tallies
}

// compare holds the product against the outcomes, of which it must fit one, with its reductions and without.
func (m oracleModel) compare(t *testing.T, xml []byte, outcomes []*executor.Outcome) oracleTally {
	t.Helper()
	tally := oracleTally{verdict: executor.Beyond, constructs: m.Constructs()}
	isBeyond := func(outcome *executor.Outcome) bool { return outcome.Verdict == executor.Beyond }
	if slices.ContainsFunc(outcomes, isBeyond) {
		return tally
	}
	answers := answersOf(outcomes)
	problemWith := func(options conformance.Options) (problem string, decided bool) {
		diagram, result := conformance.Convert(t.Context(), options, conformance.BPMN, inMemory("model.bpmn", xml))
		if isUndecided(result) || options.Unreduced && fewerSlots.MatchString(fmt.Sprint(result.Findings)) {
			return "", false
		}
		return againstAny(answers, diagram, result), true
	}
	problem, decided := problemWith(m.options())
	if decided {
		tally.verdict = outcomes[0].Verdict
	}
	unreducedProblem, decidedUnreduced := problemWith(m.unreducedOptions())
	if unreducedProblem != "" {
		// With few states to spend, the search may have had to settle for a bound. Then more must mend it.
		patient := m.options()
		patient.Unreduced = true
		unreducedProblem, decidedUnreduced = problemWith(patient)
	}
	tally.unreduced = decidedUnreduced
	switch {
	case problem != "":
		m.fail(t, "", xml, problem)
	case unreducedProblem != "":
		m.fail(t, "", xml, "only unreduced: "+unreducedProblem)
	}
	return tally
}

// fewerTokens is how the product says that it has lowered its bound on tokens, as it may in a large pool.
var fewerTokens = regexp.MustCompile(`up to [12] tokens?`)

// fewerSlots is how it says that a search with more instances was too large, as an unreduced one can be.
var fewerSlots = regexp.MustCompile(`with (up to |1 or )?[12] instances? of|too many states to play instances`)

func isUndecided(result *conformance.Result) bool {
	if result.Verdict == conformance.Bounded {
		return fewerTokens.MatchString(fmt.Sprint(result.Findings))
	}
	return result.Verdict == conformance.Unknown || result.ExitCode() == conformance.ExitUndecided
}

// assertOracleCoverage keeps the comparison from passing for want of models that put it to the test.
func assertOracleCoverage(t *testing.T, tallies []oracleTally) {
	t.Helper()
	total := map[executor.Verdict]int{}
	unreduced := 0
	for _, tally := range tallies {
		total[tally.verdict]++
		if tally.unreduced {
			unreduced++
		}
	}
	t.Logf("%d models were also compared without reductions", unreduced)
	assert.Greater(t, unreduced, len(tallies)*3/4, "models that are compared without reductions")
	t.Logf("%-36s %6s %6s %6s", "", executor.Safe, executor.Unsafe, executor.Beyond)
	t.Logf("%-36s %6d %6d %6d", "all models", total[executor.Safe], total[executor.Unsafe], total[executor.Beyond])
	assert.Less(t, total[executor.Beyond], len(tallies)/20, "models that are passed over")
	for _, construct := range generator.AllConstructs() {
		with := map[executor.Verdict]int{}
		for _, tally := range tallies {
			if slices.Contains(tally.constructs, construct) {
				with[tally.verdict]++
			}
		}
		t.Logf("%-36s %6d %6d %6d", construct, with[executor.Safe], with[executor.Unsafe], with[executor.Beyond])
		assert.Positive(t, with[executor.Safe], "safe models with: %s", construct)
		assert.Positive(t, with[executor.Unsafe], "unsafe models with: %s", construct)
	}
}

// oracleAnswer is what the executor says of a model.
type oracleAnswer struct {
	*executor.Outcome
	order executor.Order
}

func answersOf(outcomes []*executor.Outcome) (answers []*oracleAnswer) {
	for _, outcome := range outcomes {
		answers = append(answers, &oracleAnswer{Outcome: outcome, order: outcome.Order()})
	}
	return answers
}

// againstAny says how the product's answer differs from each of the executor's, or "" if it fits one.
func againstAny(answers []*oracleAnswer, diagram []byte, result *conformance.Result) string {
	var problems []string
	for _, answer := range answers {
		problem := answer.against(diagram, result)
		if problem == "" {
			return ""
		}
		problems = append(problems, problem)
	}
	return strings.Join(problems, "; under another reading, ")
}

// tooLarge is how the product refuses a diagram for its size. That leaves only the verdict to compare.
const tooLarge = "which nobody can read"

// against says how the product's answer differs, or "".
func (a *oracleAnswer) against(diagram []byte, result *conformance.Result) string {
	rules := rulesOf(result)
	switch {
	case slices.Contains(rules, string(conformance.InternalError)):
		return fmt.Sprint("internal error: ", result.Findings)
	case slices.Contains(rules, string(conformance.BrokenFlow)) != (len(a.Broken) > 0):
		return fmt.Sprintf("broken flows: the executor finds %v, the product has %v", a.Broken, rules)
	case a.Mute && result.ExitCode() != conformance.ExitErrors:
		return fmt.Sprint("no message is ever exchanged, yet the exit code is ", result.ExitCode())
	case a.Mute:
		return ""
	case result.Verdict != a.expected():
		return fmt.Sprintf("verdict: the product says %s %v, the executor %s %s",
			result.Verdict, rules, a.Verdict, a.Fault)
	case diagram == nil && strings.Contains(fmt.Sprint(result.Findings), tooLarge):
		return ""
	case hasStuckEnd(diagram):
		problem, _ := a.againstStuckEnds(diagram)
		return problem
	default:
		return a.againstDiagram(diagram, result.Fidelity)
	}
}

// expected is the product's verdict. A sample of the numbers of instances proves nothing.
func (a *oracleAnswer) expected() conformance.Verdict {
	if a.Verdict == executor.Safe && a.Sampled {
		return conformance.Bounded
	}
	return conformance.Verdict(a.Verdict)
}

// fewerInstances is how a diagram says that it leaves out runs with more instances at once.
const fewerInstances = "More instances can run side by side"

func (a *oracleAnswer) againstDiagram(diagram []byte, fidelity conformance.Fidelity) string {
	orders := a.ordersFor(fidelity)
	if len(orders) == 0 {
		return fmt.Sprintf("fidelity: the product says %s, the executor %s and %s", fidelity, a.Verdict, a.order)
	}
	drawn := &executor.Runs{}
	if diagram != nil {
		var err error
		if drawn, err = executor.Choreography(diagram); err != nil {
			return fmt.Sprint("the diagram cannot be played: ", err)
		}
	}
	problem := "runs (+ only in the diagram, - only in the model):"
	for _, order := range orders {
		want := a.runsIn(order)
		// An unsafe model may have runs beyond the bounds. One whose only run is empty has nothing to draw.
		if want == nil || diagram == nil && want.IsSilent() || drawn.Difference(want) == "" {
			return ""
		}
		if strings.Contains(string(diagram), fewerInstances) && drawn.IsWithin(want) {
			return ""
		}
		problem += fmt.Sprintf(" %s [%s]", order, drawn.Difference(want))
	}
	if a.order == executor.SendOrder && drawn.Difference(a.SynchronousRuns()) == "" {
		return "the diagram has only the synchronous runs: " + problem
	}
	return problem
}

func (a *oracleAnswer) runsIn(order executor.Order) *executor.Runs {
	if order == executor.SendOrder {
		return a.SendOrderRuns()
	}
	return a.SynchronousRuns()
}

// ordersFor lists the orders that both the model and the fidelity of its diagram allow.
func (a *oracleAnswer) ordersFor(fidelity conformance.Fidelity) []executor.Order {
	orders := []executor.Order{executor.Synchronous, executor.SendOrder}
	if a.order != executor.Either {
		orders = []executor.Order{a.order}
	}
	return slices.DeleteFunc(orders, func(order executor.Order) bool {
		switch fidelity {
		case conformance.Exact:
			return a.Verdict != executor.Safe || order != executor.Synchronous
		case conformance.SendOrder:
			return a.Verdict != executor.Safe || order != executor.SendOrder && !a.Sampled
		case conformance.Partial:
			return a.Verdict != executor.Unsafe
		default:
			return false
		}
	})
}
