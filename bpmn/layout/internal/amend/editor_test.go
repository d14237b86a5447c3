package amend_test

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
)

// editor makes the edits of a repair, in the model alone.
type editor struct {
	*bpmn.Document
	random *rand.Rand
	count  int
}

// edit copies all that the editor changes, and shares the rest.
func edit(doc *bpmn.Document, seed int) *editor {
	after := *doc
	after.Collaborations, after.Processes = copies(doc.Collaborations), copies(doc.Processes)
	after.Diagrams = copies(doc.Diagrams)
	for _, c := range after.Collaborations {
		c.MessageFlows = copies(c.MessageFlows)
	}
	for _, p := range after.Processes {
		for g := range p.Walk {
			g.Nodes, g.Flows = copies(g.Nodes), copies(g.Flows)
		}
	}
	return &editor{Document: &after, random: rand.New(rand.NewPCG(uint64(seed), 2))}
}

func copies[T any](originals []*T) (all []*T) {
	for _, original := range originals {
		all = append(all, new(*original))
	}
	return all
}

func (e *editor) graphs() (graphs []*bpmn.Graph) {
	for _, p := range e.Processes {
		graphs = slices.AppendSeq(graphs, p.Walk)
	}
	return graphs
}

func (e *editor) graphOf(id string) *bpmn.Graph {
	for _, g := range e.graphs() {
		if slices.ContainsFunc(g.Nodes, func(n *bpmn.Node) bool { return n.ID == id }) {
			return g
		}
	}
	return nil
}

func (e *editor) node(id string) *bpmn.Node {
	g := e.graphOf(id)
	if g == nil {
		return nil
	}
	return g.Nodes[slices.IndexFunc(g.Nodes, func(n *bpmn.Node) bool { return n.ID == id })]
}

func (e *editor) flowsInto(id string) []*bpmn.Flow {
	return slices.DeleteFunc(slices.Clone(e.graphOf(id).Flows), func(f *bpmn.Flow) bool { return f.Target != id })
}

func (e *editor) flowsFrom(id string) []*bpmn.Flow {
	return slices.DeleteFunc(slices.Clone(e.graphOf(id).Flows), func(f *bpmn.Flow) bool { return f.Source != id })
}

func (e *editor) element(name string) bpmn.Element {
	e.count++
	return bpmn.Element{ID: fmt.Sprintf("new%d", e.count), Name: name}
}

func (e *editor) add(g *bpmn.Graph, kind bpmn.Kind, name string) *bpmn.Node {
	n := &bpmn.Node{Element: e.element(name), Kind: kind}
	if kind.IsEvent() && kind != bpmn.EndEvent && name != "" {
		n.Triggers = []bpmn.Trigger{{Kind: bpmn.OnMessage}}
	}
	g.Nodes = append(g.Nodes, n)
	return n
}

func (e *editor) connect(from, to string) *bpmn.Flow {
	f := &bpmn.Flow{Element: e.element(""), Source: from, Target: to}
	g := e.graphOf(from)
	g.Flows = append(g.Flows, f)
	return f
}

func (e *editor) message(from, to string) *bpmn.Flow {
	f := &bpmn.Flow{Element: e.element(""), Source: from, Target: to}
	e.Collaborations[0].MessageFlows = append(e.Collaborations[0].MessageFlows, f)
	return f
}

func (e *editor) then(from string, kind bpmn.Kind, name string) string {
	n := e.add(e.graphOf(from), kind, name)
	e.connect(from, n.ID)
	return n.ID
}

func (e *editor) insert(f *bpmn.Flow, kind bpmn.Kind, name string) string {
	n := e.add(e.graphOf(f.Source), kind, name)
	e.connect(n.ID, f.Target)
	f.Target = n.ID
	return n.ID
}

func (e *editor) merge(id string) string {
	gateway := e.add(e.graphOf(id), bpmn.Exclusive, "")
	for _, f := range e.flowsInto(id) {
		f.Target = gateway.ID
	}
	e.connect(gateway.ID, id)
	return gateway.ID
}

func (e *editor) boundary(host, name string) string {
	event := e.add(e.graphOf(host), bpmn.BoundaryEvent, name)
	event.Host = host
	e.then(event.ID, bpmn.EndEvent, "")
	return event.ID
}

func (e *editor) handler(g *bpmn.Graph, name string) (start string) {
	sub := e.add(g, bpmn.SubProcess, "Take "+name)
	sub.Handler = true
	event := e.add(&sub.Graph, bpmn.StartEvent, name)
	event.Continues = true
	e.then(event.ID, bpmn.EndEvent, "")
	return event.ID
}

func (e *editor) unplace(id string) {
	for _, d := range e.Diagrams {
		d.Shapes = slices.DeleteFunc(slices.Clone(d.Shapes), func(s bpmn.Shape) bool { return s.Element == id })
	}
}

// swap exchanges the ends of a flow, each of which has one flow in and one out.
func (e *editor) swap(f *bpmn.Flow) {
	first, second := f.Source, f.Target
	in, out := e.flowsInto(first)[0], e.flowsFrom(second)[0]
	in.Target, f.Source, f.Target, out.Source = second, second, first, first
	e.unplace(first)
	e.unplace(second)
}

// bypass joins the neighbours of a node that has one flow in and one out.
func (e *editor) bypass(id string) (spare *bpmn.Flow) {
	in, out := e.flowsInto(id)[0], e.flowsFrom(id)[0]
	in.Target = out.Target
	return out
}

func (e *editor) move(id string, into *bpmn.Flow) {
	spare := e.bypass(id)
	spare.Target, into.Target = into.Target, id
	e.unplace(id)
}

func (e *editor) remove(id string) {
	g, spare := e.graphOf(id), e.bypass(id)
	g.Flows = slices.DeleteFunc(g.Flows, func(f *bpmn.Flow) bool { return f == spare })
	g.Nodes = slices.DeleteFunc(g.Nodes, func(n *bpmn.Node) bool { return n.ID == id })
}

func pick[T any](e *editor, all []T, fits func(T) bool) (one T, found bool) {
	all = slices.DeleteFunc(slices.Clone(all), func(x T) bool { return !fits(x) })
	if len(all) == 0 {
		return one, false
	}
	return all[e.random.IntN(len(all))], true
}

func (e *editor) name() string {
	names := []string{"Rejected", "Order cancelled", "Reminder", "Goods are out of stock", "No"}
	return names[e.random.IntN(len(names))]
}

func (e *editor) isPlain(id string) bool {
	n := e.node(id)
	return n != nil && !n.Kind.IsGateway() && len(e.flowsInto(id)) == 1 && len(e.flowsFrom(id)) == 1
}

// site is where a random edit goes: a flow, and one in another process.
type site struct{ here, there *bpmn.Flow }

func (e *editor) site() (at site, found bool) {
	drawn := map[string]bool{}
	for _, s := range e.Diagrams[0].Shapes {
		drawn[s.Element] = true
	}
	var flows []*bpmn.Flow
	process := map[*bpmn.Flow]*bpmn.Process{}
	for _, p := range e.Processes {
		for g := range p.Walk {
			for _, f := range g.Flows {
				if drawn[f.Source] && drawn[f.Target] && e.graphOf(f.Source) == g && e.graphOf(f.Target) == g {
					flows = append(flows, f)
					process[f] = p
				}
			}
		}
	}
	at.here, found = pick(e, flows, func(*bpmn.Flow) bool { return true })
	if len(e.Collaborations) > 0 {
		at.there, _ = pick(e, flows, func(f *bpmn.Flow) bool { return process[f] != process[at.here] })
	}
	return at, found
}

// tell sends a message to an event from the other process of the site, if there is one.
func (e *editor) tell(at site, event string) {
	if at.there != nil {
		e.message(e.insert(at.there, bpmn.ThrowEvent, e.node(event).Name), event)
	}
}

// sibling is a random node of the same graph that a flow may lead to.
func (e *editor) sibling(id string) string {
	n, _ := pick(e, e.graphOf(id).Nodes, func(n *bpmn.Node) bool { return len(e.flowsInto(n.ID)) > 0 })
	return n.ID
}

// edits holds each kind of edit. One returns false if it does not suit the site.
var edits = []struct {
	name  string
	apply func(e *editor, at site) bool
}{
	{"task", func(e *editor, at site) bool { return e.insert(at.here, bpmn.SendTask, "Send "+e.name()) != "" }},
	{"tell", func(e *editor, at site) bool {
		e.tell(at, e.insert(at.here, bpmn.CatchEvent, e.name()))
		return true
	}},
	{"wait or end", func(e *editor, at site) bool {
		event := e.then(e.insert(at.here, bpmn.EventBased, ""), bpmn.CatchEvent, e.name())
		e.then(event, bpmn.EndEvent, "")
		e.tell(at, event)
		return true
	}},
	{"wait or skip", func(e *editor, at site) bool {
		next := e.flowsFrom(at.here.Target)
		if len(next) == 0 {
			return false
		}
		event := e.then(e.insert(at.here, bpmn.EventBased, ""), bpmn.CatchEvent, e.name())
		e.connect(event, next[0].Target)
		e.tell(at, event)
		return true
	}},
	{"wait in a loop", func(e *editor, at site) bool {
		gateway := e.insert(at.here, bpmn.EventBased, "")
		merge := e.merge(gateway)
		event := e.then(gateway, bpmn.CatchEvent, e.name())
		e.connect(event, merge)
		e.tell(at, event)
		return true
	}},
	{"event-based", func(e *editor, at site) bool {
		gateway := e.node(at.here.Source)
		if gateway.Kind != bpmn.Exclusive || len(e.flowsFrom(gateway.ID)) < 2 {
			return false
		}
		gateway.Kind, gateway.Default = bpmn.EventBased, ""
		for _, f := range e.flowsFrom(gateway.ID) {
			e.insert(f, bpmn.CatchEvent, e.name())
		}
		return true
	}},
	{"boundary", func(e *editor, at site) bool {
		if !e.node(at.here.Source).Kind.IsActivity() {
			return false
		}
		e.tell(at, e.boundary(at.here.Source, e.name()))
		return true
	}},
	{"handler", func(e *editor, at site) bool {
		e.tell(at, e.handler(e.graphOf(at.here.Source), e.name()))
		return true
	}},
	{"merge", func(e *editor, at site) bool {
		return len(e.flowsInto(at.here.Target)) > 1 && e.merge(at.here.Target) != ""
	}},
	{"flow", func(e *editor, at site) bool {
		e.connect(at.here.Source, e.sibling(at.here.Source)).Name = e.name()
		return true
	}},
	{"message", func(e *editor, at site) bool {
		if at.there == nil || e.node(at.here.Source).Kind.IsGateway() || e.node(at.there.Target).Kind.IsGateway() {
			return false
		}
		e.message(at.here.Source, at.there.Target).Name = e.name()
		return true
	}},
	{"start and end", func(e *editor, at site) bool {
		e.connect(e.add(e.graphOf(at.here.Source), bpmn.StartEvent, "").ID, at.here.Target)
		return e.then(at.here.Source, bpmn.EndEvent, e.name()) != ""
	}},
	{"swap", func(e *editor, at site) bool {
		fits := e.isPlain(at.here.Source) && e.isPlain(at.here.Target)
		if fits {
			e.swap(at.here)
		}
		return fits
	}},
	{"move", func(e *editor, at site) bool {
		id := at.here.Source
		into, found := pick(e, e.graphOf(id).Flows, func(f *bpmn.Flow) bool {
			return f.Source != id && f.Target != id && e.node(f.Source) != nil && e.node(f.Target) != nil
		})
		if found = found && e.isPlain(id); found {
			e.move(id, into)
		}
		return found
	}},
	{"other kind", func(e *editor, at site) bool {
		n := e.node(at.here.Target)
		if n.Kind != bpmn.CatchEvent {
			return false
		}
		n.Kind, n.Triggers = bpmn.ReceiveTask, nil
		return true
	}},
}

// editAtRandom makes an edit of the kind with the number, or of a later kind if that suits no site.
func (e *editor) editAtRandom(kind int) (name string) {
	const attempts = 20
	for attempt := range attempts * len(edits) {
		next := edits[(kind+attempt/attempts)%len(edits)]
		if at, found := e.site(); found && next.apply(e, at) {
			return next.name
		}
	}
	return ""
}
