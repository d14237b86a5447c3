//go:build linux

package conformance_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/conformance"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

// bench measures the whole command, start-up included.
type bench struct {
	*testing.B
	dir string
}

func newBench(b *testing.B) bench {
	dir := b.TempDir()
	output, err := exec.CommandContext(b.Context(), "go", "build", "-o", dir, "../cmd/bpmnchor").CombinedOutput()
	require.NoError(b, err, "%s", output)
	return bench{b, dir}
}

func (b bench) binary() string { return filepath.Join(b.dir, "bpmnchor") }

func (b bench) write(name, content string) string {
	path := filepath.Join(b.dir, name)
	require.NoError(b, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(b, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// launch runs the command under GNU time. Asked from here, the kernel would count this process's memory in.
func (b bench) launch(args ...string) (output string, code int, megabytes float64) {
	peak := filepath.Join(b.dir, "peak")
	timed := append([]string{"-q", "-f", "%M", "-o", peak, b.binary()}, args...)
	command := exec.CommandContext(b.Context(), program(b, "time"), timed...)
	text, _ := command.Output()
	report, err := os.ReadFile(peak)
	require.NoError(b, err)
	var kilobytes float64
	_, err = fmt.Sscan(string(report), &kilobytes)
	require.NoError(b, err)
	return string(text), command.ProcessState.ExitCode(), kilobytes / 1024
}

// measure reports the slowest of some commands, with the highest memory and exit code.
func (b bench) measure(name string, commands ...[]string) {
	b.Run(name, func(inner *testing.B) {
		memory := 0.0
		worst := 0
		for _, args := range commands {
			_, code, megabytes := b.launch(args...)
			memory = max(memory, megabytes)
			worst = max(worst, code)
		}
		spent := make([]time.Duration, len(commands))
		for inner.Loop() {
			for i, args := range commands {
				start := time.Now()
				_ = exec.CommandContext(b.Context(), b.binary(), args...).Run() // its exit code is known
				spent[i] += time.Since(start)
			}
		}
		inner.ReportMetric(0, "ns/op")
		inner.ReportMetric(slices.Max(spent).Seconds()*1000/float64(inner.N), "ms")
		inner.ReportMetric(memory, "MB")
		inner.ReportMetric(float64(worst), "exit")
	})
}

func (b bench) withBaseline(name string, args ...string) {
	b.measure(name, args)
	b.measure(name+"/unreduced", append(args, "--unreduced", "--timeout", "10s"))
}

// family writes the model for a name and a size, such as "ring 20", and returns its path.
func (b bench) family(spec string) string {
	var name string
	var n int
	_, err := fmt.Sscan(spec, &name, &n)
	require.NoError(b, err)
	return b.write(spec+".bpmn", sketch.BPMN(sketch.Family(name, n).Sketch()))
}

func BenchmarkMachines(inner *testing.B) {
	b := newBench(inner)
	for _, spec := range []string{
		"chain 1000", "choices 300", "ring 50", "pairs 20", "burst 4", "burst 5", "fanout 7",
	} {
		machines, _, _ := b.launch("convert", b.family(spec), "--to", "fsm")
		b.withBaseline(spec, "check", b.write(spec+".fsm", machines))
	}
}

func BenchmarkFamilies(inner *testing.B) {
	b := newBench(inner)
	for _, spec := range []string{
		"chain 500", "chain 5000", "choices 100", "choices 1000", "ring 20", "ring 200",
		"pairs 10", "pairs 100", "fanout 6", "fanout 40", "rich 40",
		"shared 20", "shared 40", "shared 100", "hub 20", "hub 40", "hub 100",
		"scatter 20", "scatter 40", "scatter 100", "optional 20", "optional 40", "optional 100",
	} {
		model := b.family(spec)
		diagram, _, _ := b.launch("convert", model)
		b.withBaseline(spec+"/check", "check", model)
		b.measure(spec+"/convert", []string{"convert", model})
		b.measure(spec+"/conform", []string{"conform", model, b.write(spec+".agreed", diagram)})
	}
}

func BenchmarkWideVariants(inner *testing.B) {
	b := newBench(inner)
	for _, family := range sketch.WideFamilies() {
		for _, variant := range sketch.Variants() {
			name := fmt.Sprint(family, " ", variant, " 20")
			model := b.write(name+".bpmn", sketch.BPMN(sketch.Wide(family, variant, 20).Sketch()))
			b.measure(name+"/check", []string{"check", model})
			if family != "deadline" {
				b.measure(name+"/convert", []string{"convert", model})
			}
		}
	}
	for _, spec := range []string{"deadline 20", "deadline 40", "deadline 100"} {
		b.withBaseline(spec+"/check", "check", b.family(spec))
	}
}

func BenchmarkUsualFiles(inner *testing.B) {
	b := newBench(inner)
	diagram, _, _ := b.launch("convert", order.Name)
	b.measure("start-up", []string{"--version"})
	b.measure("check", []string{"check", order.Name})
	b.measure("convert", []string{"convert", order.Name})
	b.measure("conform", []string{"conform", order.Name, b.write("agreed.bpmn", diagram)})
	model, err := os.ReadFile(order.Name)
	require.NoError(b, err)
	config := "version: 1\npairs:\n"
	for i := range 1000 {
		path := b.write(fmt.Sprintf("many/%d.bpmn", i), string(model))
		config += fmt.Sprintf("- {collaboration: %q, choreography: agreed.bpmn}\n", path)
	}
	b.measure("check 1000 files", []string{"check", filepath.Join(b.dir, "many")})
	b.measure("conform 1000 pairs", []string{"conform", "--config", b.write("pairs.yaml", config)})
}

func BenchmarkCorpus(inner *testing.B) {
	b := newBench(inner)
	var conversions, checks [][]string
	for _, name := range corpus(b, "miwg/Reference/*.bpmn", "fbpmn/*.bpmn") {
		conversions = append(conversions, []string{"convert", name})
	}
	for _, row := range expectations(b, "kmc") {
		checks = append(checks, []string{"check", row[0]})
	}
	b.measure("check all of miwg", []string{"check", corpus(b, "miwg")[0]})
	b.measure("slowest conversion", conversions...)
	b.measure("slowest of kmc", checks...)
}

func BenchmarkLayoutAndSVGOf500Tasks(b *testing.B) {
	model := sketched(sketch.Family("choices", 100).Sketch())
	xml, _ := conformance.Convert(b.Context(), conformance.Options{}, conformance.BPMN, model)
	doc := parsed(b, xml)
	for b.Loop() {
		d, err := layout.Diagram(b.Context(), doc, doc.Choreographies[0], 0)
		require.NoError(b, err)
		svg.SVG(doc, d)
	}
}

// BenchmarkLimits runs files that cannot be decided, or not even read, within the limits.
func BenchmarkLimits(inner *testing.B) {
	b := newBench(inner)
	const machine = ".outputs\n.state graph\n"
	tasks := b.write("tasks.bpmn", process(repeated(`<task id="t#"/>`, 999_000)))
	damaged := b.write("damaged.fsm", machine+strings.Repeat("a ", 32<<20-len(machine)))
	loop := machine + "q0 1 ! a q0\nq0 1 ! b q0\n.marking q0\n.end\n"
	pile := b.write("pile.fsm", loop+strings.ReplaceAll(loop, "1 !", "0 ?"))
	unlimited := []string{"check", "--unreduced", "--bound", "40", "--max-states", "1000000000", "--timeout", "10m"}
	b.measure("999000 tasks", []string{"check", "--timeout", "2s", tasks})
	b.measure("error on line 3", []string{"check", "--timeout", "2s", damaged})
	b.measure("endless search", slices.Concat(unlimited, []string{pile}))
	b.measure("two endless searches", slices.Concat(unlimited, []string{pile, pile, order.Name}))
}

// repository writes 500 executable processes, in chains of a given length. Each is started by the one before it, asks
// the next, and answers.
func (b bench) repository(chain int) string {
	folder := fmt.Sprint("chains of ", chain)
	for i := range 500 {
		first, last := fmt.Sprint("start/message ref:ask", i), fmt.Sprint("end/message ref:answer", i)
		if i%chain == 0 {
			first, last = "start", "end"
		}
		work := strings.Repeat(" -> task", 10)
		if (i+1)%chain != 0 {
			work += fmt.Sprintf(" -> send ref:ask%d -> receive ref:answer%[1]d", i+1)
		}
		text := fmt.Sprintf("process p%d\n%s%s -> %s", i, first, work, last)
		b.write(fmt.Sprintf("%s/p%d.bpmn", folder, i), executable(text))
	}
	return filepath.Join(b.dir, folder)
}

func BenchmarkProjects(inner *testing.B) {
	b := newBench(inner)
	for _, chain := range []int{2, 500} {
		folder := b.repository(chain)
		b.measure(filepath.Base(folder)+"/check", []string{"check", "--together", folder})
		b.measure(filepath.Base(folder)+"/convert", []string{"convert", folder})
	}
	for _, folder := range corpus(b, "dsf/[a-z]*") {
		b.measure(filepath.Base(folder), []string{"convert", folder})
	}
}
