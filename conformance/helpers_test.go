package conformance_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// seeds is how many random cases a property test tries. BPMNCHOR_SEEDS multiplies it.
func seeds(usual uint64) uint64 {
	factor, _ := strconv.ParseUint(os.Getenv("BPMNCHOR_SEEDS"), 10, 32)
	return usual * max(factor, 1)
}

var order = conformance.File{Name: "../testdata/order.bpmn"}

func inMemory[T string | []byte](name string, content T) conformance.File {
	return conformance.File{Name: name, Content: bytes.NewReader([]byte(content))}
}

func sketched(text string) conformance.File { return inMemory("sketch.bpmn", sketch.BPMN(text)) }

func parsed(t testing.TB, xml []byte) *bpmn.Document {
	t.Helper()
	doc, err := bpmn.Read("output", xml)
	require.NoError(t, err)
	return doc
}

// rulesOf lists the rules that were found, sorted and each once.
func rulesOf(r *conformance.Result) []string {
	rules := []string{}
	for _, f := range r.Findings {
		rules = append(rules, string(f.Rule))
	}
	slices.Sort(rules)
	return slices.Compact(rules)
}

// configured loads a configuration that lacks only its version.
func configured(t *testing.T, yaml string) conformance.Options {
	t.Helper()
	config, err := conformance.LoadConfig(inMemory("config", "version: 1\n"+yaml))
	require.NoError(t, err)
	return conformance.Options{Config: config}
}

// lacking skips a test that needs something from outside the project. In CI that is a failure.
func lacking(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("BPMNCHOR_REQUIRE_ALL") != "" {
		t.Fatal("this test needs " + what)
	}
	t.Skip("this test needs " + what)
}

// corpus lists files of the public corpus, which lies beside the project.
func corpus(t testing.TB, patterns ...string) (files []string) {
	t.Helper()
	for _, pattern := range patterns {
		found, _ := filepath.Glob(filepath.Join("../../shared/corpus", pattern))
		files = append(files, found...)
		if len(found) == 0 {
			lacking(t, "the corpus in ../shared/corpus")
		}
	}
	return files
}

// program finds an outside program that a test needs.
func program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		lacking(t, "the program "+name)
	}
	return path
}
