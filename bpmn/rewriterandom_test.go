package bpmn

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tinkerer makes random edits of the kinds that repairs are made of.
type tinkerer struct {
	draft
	random *rand.Rand
	// touched holds the ids of the elements whose XML may change.
	touched map[string]bool
	added   int
}

func oneOf[T any](random *rand.Rand, list ...T) T { return list[random.IntN(len(list))] }

func (k *tinkerer) touch(ids ...string) {
	for _, id := range ids {
		k.touched[id] = true
	}
}

func (k *tinkerer) newElement() Element {
	k.added++
	return Element{ID: fmt.Sprint("added_", k.added), Name: oneOf(k.random, "", "Käse & <Brot>", `注文 "1" 'a'`)}
}

func (k *tinkerer) point() Point {
	return Point{X: float64(k.random.IntN(900)), Y: float64(k.random.IntN(900)) / 2}
}

func (k *tinkerer) newNode(g *Graph, n Node) *Node {
	n.Element = k.newElement()
	g.Nodes = append(g.Nodes, &n)
	for _, d := range k.Diagrams[:min(len(k.Diagrams), 1)] {
		at := k.point()
		d.Shapes = append(d.Shapes, Shape{Element: n.ID, Bounds: Rect{at.X, at.Y, 36, 36}, Expanded: n.Handler})
	}
	return &n
}

func (k *tinkerer) newFlow(list *[]*Flow, source, target string) {
	f := &Flow{Element: k.newElement(), Source: source, Target: target}
	*list = append(*list, f)
	k.touch(source, target)
	for _, d := range k.Diagrams[:min(len(k.Diagrams), 1)] {
		d.Edges = append(d.Edges, Edge{Element: f.ID, Points: []Point{k.point(), k.point()}, Label: Rect{1, 2, 3, 4}})
	}
}

func (k *tinkerer) newMessage() string {
	k.Messages = append(k.Messages, new(k.newElement()))
	return k.Messages[len(k.Messages)-1].ID
}

// edit changes something at a random node of a process.
func (k *tinkerer) edit() {
	k.inventory = inventoryOf(k.Document)
	var graphs []*Graph
	for _, p := range k.Processes {
		graphs = slices.AppendSeq(graphs, p.Walk)
	}
	graphs = slices.DeleteFunc(graphs, func(g *Graph) bool { return len(g.Flows) == 0 || len(g.Nodes) == 0 })
	if len(graphs) == 0 {
		return
	}
	g := oneOf(k.random, graphs...)
	n, f := oneOf(k.random, g.Nodes...), oneOf(k.random, g.Flows...)
	k.touch(n.ID, f.ID, f.Source, f.Target)
	oneOf(k.random, k.insertStep, k.changeNode, k.bypass, k.watch, k.turnFlow, k.redraw)(g, n, f)
}

func (k *tinkerer) insertStep(g *Graph, n *Node, f *Flow) {
	step := k.newNode(g, oneOf(k.random,
		Node{Kind: SendTask, Message: k.newMessage(), Loop: MultiSequential},
		Node{Kind: CatchEvent, Triggers: onMessage, Message: k.newMessage()},
		Node{Kind: CatchEvent, Triggers: []Trigger{{Kind: OnTimer, Expression: "PT1H"}}},
		Node{Kind: EventBased}, Node{Kind: Exclusive}))
	k.newFlow(&g.Flows, step.ID, n.ID)
	f.Target = step.ID
	for _, c := range k.Collaborations[:min(len(k.Collaborations), 1)] {
		k.newFlow(&c.MessageFlows, n.ID, step.ID)
	}
}

func (k *tinkerer) changeNode(_ *Graph, n *Node, f *Flow) {
	f.Conditional, f.Condition = false, ""
	n.Name = k.newElement().Name
	switch {
	case strings.HasPrefix(n.ID, "added"):
	case n.Kind.IsGateway():
		n.Kind = oneOf(k.random, Exclusive, Parallel, Inclusive, EventBased)
	case n.Kind == CatchEvent && k.random.IntN(2) == 0 && slices.Equal(n.Triggers, k.originalTriggers(n)):
		n.Kind = ReceiveTask
	case n.Kind.IsEvent():
		n.Triggers, n.Message = onMessage, k.newMessage()
		k.touch("triggers of " + n.ID)
	case !isSubProcess(n.Kind):
		n.Kind = oneOf(k.random, SendTask, ReceiveTask, Task, ThrowEvent)
	default:
		n.Loop = oneOf(k.random, NoLoop, Repeat, While, MultiParallel)
	}
}

// originalTriggers is nil once they have been replaced.
func (k *tinkerer) originalTriggers(n *Node) []Trigger {
	if k.touched["triggers of "+n.ID] {
		return nil
	}
	return n.Triggers
}

// bypass removes a gateway or an event, and leads the flows into it elsewhere.
func (k *tinkerer) bypass(_ *Graph, n *Node, f *Flow) {
	if n.Kind.IsActivity() || f.Target == n.ID || strings.HasPrefix(n.ID, "added") {
		return
	}
	k.remove(n.ID)
	for _, other := range k.flows {
		if other.Source == n.ID || other.Target == n.ID {
			k.touch(other.ID, other.Source, other.Target)
			other.Target = f.Target
		}
		if other.Source == n.ID {
			k.drop(other.ID)
		}
	}
}

// drop removes a flow. Rewrite removes the line of one that was in the file.
func (k *tinkerer) drop(id string) {
	k.remove(id)
	isNewLine := func(e Edge) bool { return e.Element == id && strings.HasPrefix(id, "added") }
	for _, d := range k.Diagrams {
		d.Edges = slices.DeleteFunc(d.Edges, isNewLine)
	}
}

func (k *tinkerer) watch(g *Graph, n *Node, _ *Flow) {
	if n.Kind.IsActivity() {
		event := k.newNode(g, Node{Kind: BoundaryEvent, Host: n.ID, Continues: true, Triggers: onMessage})
		k.newFlow(&g.Flows, event.ID, k.newNode(g, Node{Kind: EndEvent}).ID)
		return
	}
	inner := &k.newNode(g, Node{Kind: SubProcess, Handler: true}).Graph
	start := k.newNode(inner, Node{Kind: StartEvent, Continues: true, Triggers: onMessage})
	k.newFlow(&inner.Flows, start.ID, k.newNode(inner, Node{Kind: EndEvent}).ID)
}

func (k *tinkerer) turnFlow(g *Graph, n *Node, f *Flow) {
	for _, c := range k.Collaborations[:min(len(k.Collaborations), 1)] {
		if len(c.MessageFlows) == 0 || k.random.IntN(2) == 0 {
			k.remove(f.ID)
			c.MessageFlows = append(c.MessageFlows, f)
			return
		}
		turned := oneOf(k.random, c.MessageFlows...)
		k.remove(turned.ID)
		k.touch(turned.ID, turned.Source, turned.Target)
		turned.Source, turned.Target = n.ID, f.Target
		g.Flows = append(g.Flows, turned)
	}
}

func (k *tinkerer) redraw(_ *Graph, n *Node, f *Flow) {
	for _, d := range k.Diagrams {
		for i, s := range d.Shapes {
			if s.Element == n.ID {
				d.Shapes[i].Bounds.X += 12.5
				d.Shapes[i].Label = oneOf(k.random, Rect{}, Rect{1, 2, 3, 4})
			}
		}
		for i, e := range d.Edges {
			if e.Element == f.ID {
				d.Edges[i].Points = append([]Point{k.point(), k.point()}, e.Points[k.random.IntN(len(e.Points)+1):]...)
			}
		}
	}
}

// tinker edits a file, and checks that the XML of all that it has not touched is the same.
func tinker(t *testing.T, name string, original []byte, seed uint64) []byte {
	t.Helper()
	before, err := Read(name, original)
	require.NoError(t, err)
	k := &tinkerer{draft: draftOf(before), random: rand.New(rand.NewPCG(seed, 0)), touched: map[string]bool{}}
	for range 6 {
		k.edit()
	}
	result, err := Rewrite(t.Context(), original, before, k.Document)
	require.NoError(t, err, "seed %d", seed)
	after, err := Read(name, result)
	require.NoError(t, err)
	assert.Equal(t, outlineOf(k.Document), outlineOf(after), "%s, seed %d", name, seed)
	for id := range danglingIn(after) {
		assert.True(t, danglingIn(before)[id], "%s, seed %d: %q dangles", name, seed, id)
	}
	rest := string(after.text)
	for _, tag := range untouchedTags(before, k.touched) {
		_, later, found := strings.Cut(rest, tag)
		require.True(t, found, "%s, seed %d: %s is lost or has moved", name, seed, tag)
		rest = later
	}
	return result
}

// outlineOf is a second opinion on what Rewrite checks itself.
func outlineOf(d *Document) (lines []string) {
	v := inventoryOf(d)
	name := func(id string) string {
		if e := v.byID[id]; e != nil && e.xml != nil && attr(e.xml, "id") == "" {
			return "made up"
		}
		return id
	}
	for _, n := range v.nodes {
		lines = append(lines, fmt.Sprintln(name(n.ID), name(n.owner), n.Kind, n.Name))
	}
	for _, f := range v.flows {
		lines = append(lines, fmt.Sprintln(name(f.ID), name(f.owner), f.isMessage, f.Source, f.Target))
	}
	slices.Sort(lines)
	return lines
}

// danglingIn collects the references to ids that a file lacks.
func danglingIn(d *Document) map[string]bool {
	ids, dangling := usedIDs(d.root, IDs{}), map[string]bool{}
	for _, e := range appendStandard(nil, d.root) {
		refs := map[string]string{e.Tag: e.Text()}
		for _, a := range e.Attr {
			refs[a.FullKey()] = a.Value
		}
		for key, ref := range refs {
			ref = strings.TrimSpace(ref)
			isEnd := key == "sourceElement" || key == "targetElement"
			if (isReference(key) || isEnd) && ref != "" && !ids[ref] && !ids[bareID(ref)] {
				dangling[bareID(ref)] = true
			}
		}
	}
	return dangling
}

// untouchedTags lists the start tags, as they are spelled, that neither name a touched element nor stand inside one
// that does. Associations and their lines are left out, since they may pass to a neighbour.
func untouchedTags(d *Document, touched map[string]bool) (tags []string) {
	touched = maps.Clone(touched)
	for _, a := range inventoryOf(d).associations {
		touched[a.ID] = touched[a.Source] || touched[a.Target]
	}
	names := func(ref string) bool { return touched[ref] || touched[bareID(strings.TrimSpace(ref))] }
	rest := string(d.text)
	var visit func(e *etree.Element, excused bool)
	visit = func(e *etree.Element, excused bool) {
		excused = excused || names(attr(e, "id")) || names(attr(e, "bpmnElement")) || names(e.Text())
		if excused && attr(e, "id") != "" {
			touched[attr(e, "id")] = true
		}
		rest = rest[max(strings.Index(rest, "<"+e.FullTag()), 0):]
		tag, later, _ := strings.Cut(rest, ">")
		rest = later
		if !excused {
			tags = append(tags, strings.TrimRight(tag, " /"))
		}
		for _, child := range e.ChildElements() {
			visit(child, excused)
		}
	}
	delete(touched, "")
	visit(d.root, false)
	return tags
}

// lacking skips a test that needs something from outside the project. In CI that is a failure.
func lacking(t *testing.T, what string) {
	t.Helper()
	if os.Getenv("BPMNCHOR_REQUIRE_ALL") != "" {
		t.Fatal("this test needs " + what)
	}
	t.Skip("this test needs " + what)
}

// tinkerWithAll edits each readable file, and then requires that the schema has no more to say against it.
func tinkerWithAll(t *testing.T, seeds uint64, patterns ...string) {
	t.Helper()
	originals := map[string]string{} // by the path of a result
	folder := t.TempDir()
	for _, pattern := range patterns {
		names, _ := filepath.Glob(pattern)
		if len(names) == 0 {
			lacking(t, pattern)
		}
		for _, name := range names {
			original, err := os.ReadFile(name)
			require.NoError(t, err)
			before, err := Read(name, original)
			if err != nil {
				continue
			}
			same, err := Rewrite(t.Context(), original, before, before)
			require.NoError(t, err)
			require.Equal(t, original, same, name)
			for range seeds {
				seed := uint64(len(originals))
				path := filepath.Join(folder, fmt.Sprint(seed, ".bpmn"))
				require.NoError(t, os.WriteFile(path, tinker(t, name, original, seed), 0o600))
				originals[path] = name
			}
		}
	}
	t.Run("schema", func(t *testing.T) {
		files := slices.AppendSeq(slices.Compact(slices.Sorted(maps.Values(originals))), maps.Keys(originals))
		complaints := schemaComplaints(t, files)
		for path, name := range originals {
			assert.LessOrEqual(t, len(complaints[path]), len(complaints[name]), "%s: %q", name, complaints[path])
		}
	})
}

func schemaComplaints(t *testing.T, files []string) map[string][]string {
	t.Helper()
	const schema = "../testdata/browser/node_modules/bpmn-moddle/resources/bpmn/xsd/BPMN20.xsd"
	if _, err := os.Stat(schema); err != nil {
		lacking(t, "npm install in testdata/browser")
	}
	if _, err := exec.LookPath("xmllint"); err != nil {
		lacking(t, "the program xmllint")
	}
	arguments := append([]string{"--nonet", "--noout", "--schema", schema}, files...)
	// The exit code says nothing, since some originals are invalid.
	output, _ := exec.CommandContext(t.Context(), "xmllint", arguments...).CombinedOutput()
	require.Contains(t, string(output), " validates")
	complaints := map[string][]string{}
	for line := range strings.Lines(string(output)) {
		if file, complaint, _ := strings.Cut(line, ":"); strings.Contains(complaint, "error") {
			complaints[file] = append(complaints[file], complaint)
		}
	}
	return complaints
}

func TestRandomEditsOfOurModels(t *testing.T) {
	tinkerWithAll(t, 4, "../testdata/*.bpmn", "../testdata/*/*.bpmn")
}

func TestRandomEditsOfTheCorpus(t *testing.T) {
	tinkerWithAll(t, 1, "../../shared/corpus/*/*.bpmn*", "../../shared/corpus/*/*/*.bpmn*")
}

// BenchmarkRewrite puts a step into every flow of a chain.
func BenchmarkRewrite(b *testing.B) {
	for _, steps := range []int{100, 1000, 10_000} {
		var content strings.Builder
		for i := range steps {
			fmt.Fprintf(&content, `<task id="t%d"><incoming>f%[1]d</incoming><outgoing>f%d</outgoing></task>`+"\n"+
				`<sequenceFlow id="f%[2]d" sourceRef="t%[1]d" targetRef="t%[2]d"/>`+"\n", i, i+1)
		}
		original := []byte(opening + `<process id="p">` + content.String() + "</process></definitions>")
		before, err := Read("f", original)
		require.NoError(b, err)
		after := draftOf(before)
		for _, f := range after.flows {
			after.addFlow(f.ID+"_rest", f.ID+"_step", f.Target)
			f.Target = after.addNode(f.ID+"_step", Node{Kind: Task}).ID
		}
		b.Run(fmt.Sprint(steps), func(b *testing.B) {
			for b.Loop() {
				_, err := Rewrite(b.Context(), original, before, after.Document)
				require.NoError(b, err)
			}
		})
	}
}
