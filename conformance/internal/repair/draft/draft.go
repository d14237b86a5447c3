// Package draft holds a collaboration while it is being edited: copies of its documents, and a graph of their steps
// and flows that each change keeps in step with them.
//
// An edit is planned on one draft and made on a [Draft.Copy]. So each method that changes a draft also takes the steps
// and flows of the one that it was copied from, and changes its own of that id.
package draft

import (
	"slices"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/finding"
)

// Ref names an element. Ids are unique only within a file.
type Ref struct{ File, ID string }

// RefOf names the element of a finding.
func RefOf(origin *cfsm.Origin) Ref { return Ref{File: origin.File, ID: origin.ID} }

// separator sets a reference off in a sentence. Neither XML nor a file's name can hold it.
const separator = "\x00"

// String stands for the element in a sentence, until [Draft.Spell] describes it. Few of the edits that are tried are
// ever read, so that is done last.
func (r Ref) String() string { return separator + r.File + separator + r.ID + separator }

// Step is an event, an activity or a gateway.
type Step struct {
	*bpmn.Node
	Ref
	Role cfsm.Role
	// Parent is the sub-process that the step is drawn in, or nil.
	Parent *Step
	// AttachedTo is a boundary event's activity, and Boundaries are an activity's events.
	AttachedTo *Step
	Boundaries []*Step
	// In and Out are sequence flows; Receives and Sends are message flows.
	In, Out, Receives, Sends []*Flow

	source *meaning.Source
	graph  *bpmn.Graph
}

// Flow is a sequence flow or a message flow.
type Flow struct {
	*bpmn.Flow
	Ref
	// From and To are nil at an end that is loose, or on a pool.
	From, To  *Step
	IsMessage bool

	source *meaning.Source
	// list holds the flow in its document.
	list *[]*bpmn.Flow
}

// Draft is one version of a collaboration.
type Draft struct {
	Sources []meaning.Source
	Steps   []*Step
	Flows   []*Flow
	// Touched lists the elements that have been changed since the draft was copied, and Pools their pools.
	Touched []Ref
	Pools   []cfsm.Role

	steps map[Ref]*Step
	flows map[Ref]*Flow
	// roles holds the role of each pool and process.
	roles map[Ref]cfsm.Role
	// added holds the elements that no file had, and moved the steps that have another place in the flow.
	added, moved []Ref
	// newMessages holds the messages that no file had.
	newMessages []cfsm.Interaction
	// purpose tells the ids of new elements apart from those of other edits.
	purpose string
}

// New makes a draft of the sources, which have been interpreted as the model. It does not change them.
func New(sources []meaning.Source, model *meaning.Model) *Draft {
	return (&Draft{Sources: sources, roles: rolesOf(sources, model)}).Copy("")
}

func rolesOf(sources []meaning.Source, model *meaning.Model) map[Ref]cfsm.Role {
	roles := map[Ref]cfsm.Role{}
	byName := map[string]cfsm.Role{}
	for _, party := range model.Parties {
		roles[RefOf(party.Origin)] = party.Role
		byName[meaning.Key(party.Role)] = party.Role
	}
	for _, source := range sources {
		if source.Collaboration == nil {
			continue
		}
		for _, pool := range source.Collaboration.Participants {
			ref := Ref{source.File, pool.ID}
			if roles[ref] == "" { // a black box that stands for another file's pool
				roles[ref] = byName[meaning.Key(pool.Name)]
			}
			if pool.Process != "" {
				roles[Ref{source.File, pool.Process}] = roles[ref]
			}
		}
	}
	addCalledProcesses(roles, sources, model)
	return roles
}

// addCalledProcesses gives each process without a pool the role of a pool that runs its steps.
func addCalledProcesses(roles map[Ref]cfsm.Role, sources []meaning.Source, model *meaning.Model) {
	called := map[Ref]*bpmn.Process{}
	for _, source := range sources {
		for _, process := range source.Processes {
			if ref := (Ref{source.File, process.ID}); roles[ref] == "" && len(process.Nodes) > 0 {
				called[ref] = process
			}
		}
	}
	if len(called) == 0 {
		return
	}
	for _, party := range model.Parties {
		elements := model.Elements(party.Role)
		for ref, process := range called {
			if roles[ref] == "" && elements[process.Nodes[0].ID] {
				roles[ref] = party.Role
			}
		}
	}
}

// Copy returns a draft that can be changed for a purpose. Equal purposes give new elements equal ids, in whatever
// order the edits are made.
func (d *Draft) Copy(purpose string) *Draft {
	c := &Draft{
		Sources: slices.Clone(d.Sources),
		steps:   make(map[Ref]*Step, len(d.steps)),
		flows:   make(map[Ref]*Flow, len(d.flows)),
		roles:   d.roles,
		added:   slices.Clip(d.added),
		moved:   slices.Clip(d.moved),
		purpose: purpose,

		newMessages: slices.Clip(d.newMessages),
	}
	for _, source := range d.Sources { // a file gets the same ids under any name
		c.purpose = strings.ReplaceAll(c.purpose, separator+source.File+separator, separator)
	}
	for i := range c.Sources {
		c.adopt(&c.Sources[i])
	}
	for _, s := range c.Steps {
		if host := c.steps[Ref{s.File, s.Host}]; host != nil {
			s.AttachedTo = host
			host.Boundaries = append(host.Boundaries, s)
		}
	}
	for _, f := range c.Flows {
		c.attach(f)
	}
	return c
}

// adopt replaces a source's document by a copy, and lists its steps and flows.
func (d *Draft) adopt(source *meaning.Source) {
	document := new(*source.Document)
	source.Document = document
	document.Messages = slices.Clone(document.Messages)
	document.Processes = slices.Clone(document.Processes)
	for i, process := range document.Processes {
		if role := d.roles[Ref{document.File, process.ID}]; role != "" {
			document.Processes[i] = new(*process)
			d.adoptGraph(source, &document.Processes[i].Graph, role, nil)
		}
	}
	if at := slices.Index(document.Collaborations, source.Collaboration); at >= 0 {
		source.Collaboration = new(*source.Collaboration)
		document.Collaborations = slices.Clone(document.Collaborations)
		document.Collaborations[at] = source.Collaboration
		d.adoptFlows(source, &source.Collaboration.MessageFlows, true)
	}
}

func (d *Draft) adoptGraph(source *meaning.Source, graph *bpmn.Graph, role cfsm.Role, parent *Step) {
	graph.Nodes = slices.Clone(graph.Nodes)
	for i, node := range graph.Nodes {
		graph.Nodes[i] = new(*node)
		s := &Step{Node: graph.Nodes[i], Role: role, Parent: parent, source: source, graph: graph}
		d.listStep(s)
		d.adoptGraph(source, &s.Graph, role, s)
	}
	d.adoptFlows(source, &graph.Flows, false)
}

func (d *Draft) adoptFlows(source *meaning.Source, list *[]*bpmn.Flow, areMessages bool) {
	*list = slices.Clone(*list)
	for i, flow := range *list {
		(*list)[i] = new(*flow)
		d.listFlow(&Flow{Flow: (*list)[i], IsMessage: areMessages, source: source, list: list})
	}
}

func (d *Draft) listStep(s *Step) {
	s.Ref = Ref{s.source.File, s.Node.ID}
	d.Steps = append(d.Steps, s)
	d.steps[s.Ref] = s
}

func (d *Draft) listFlow(f *Flow) {
	f.Ref = Ref{f.source.File, f.Flow.ID}
	d.Flows = append(d.Flows, f)
	d.flows[f.Ref] = f
}

// attach adds a flow to the steps that its ends name.
func (d *Draft) attach(f *Flow) {
	f.From = d.steps[Ref{f.File, f.Source}]
	f.To = d.steps[Ref{f.File, f.Target}]
	for _, list := range f.listsAtItsEnds() {
		*list = append(*list, f)
	}
}

func (d *Draft) detach(f *Flow) {
	for _, list := range f.listsAtItsEnds() {
		*list = without(*list, f)
	}
}

func (f *Flow) listsAtItsEnds() (lists []*[]*Flow) {
	switch {
	case f.From == nil:
	case f.IsMessage:
		lists = append(lists, &f.From.Sends)
	default:
		lists = append(lists, &f.From.Out)
	}
	switch {
	case f.To == nil:
	case f.IsMessage:
		lists = append(lists, &f.To.Receives)
	default:
		lists = append(lists, &f.To.In)
	}
	return lists
}

// without leaves the list itself as it is, since a caller may be going through it.
func without[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(slices.Clone(list), func(other T) bool { return other == item })
}

// Step finds a step, or returns nil.
func (d *Draft) Step(ref Ref) *Step { return d.steps[ref] }

// Flow finds a flow, or returns nil.
func (d *Draft) Flow(ref Ref) *Flow { return d.flows[ref] }

// IsNew tells whether an edit has added the element.
func (d *Draft) IsNew(ref Ref) bool { return slices.Contains(d.added, ref) }

// Pool is a participant of a file's collaboration.
type Pool struct {
	Ref
	Role       cfsm.Role
	IsBlackBox bool
}

// PoolsBeside lists the pools of the flow's file.
func (d *Draft) PoolsBeside(f *Flow) []Pool { return d.poolsOf(f.source) }

func (d *Draft) poolsOf(source *meaning.Source) (pools []Pool) {
	if source.Collaboration == nil {
		return nil
	}
	for _, participant := range source.Collaboration.Participants {
		isItsProcess := func(p *bpmn.Process) bool { return p.ID == participant.Process && len(p.Nodes) > 0 }
		ref := Ref{source.File, participant.ID}
		pools = append(pools, Pool{ref, d.roles[ref], !slices.ContainsFunc(source.Processes, isItsProcess)})
	}
	return pools
}

// Lane finds a lane, with the role of its pool, or returns nil.
func (d *Draft) Lane(ref Ref) (*bpmn.Element, cfsm.Role) {
	isIt := func(lane *bpmn.Element) bool { return lane.ID == ref.ID && lane.ID != "" }
	for _, source := range d.Sources {
		for _, process := range source.Processes {
			if at := slices.IndexFunc(process.Lanes, isIt); source.File == ref.File && at >= 0 {
				return process.Lanes[at], d.roles[Ref{ref.File, process.ID}]
			}
		}
	}
	return nil, ""
}

// Spell replaces the references in a sentence by descriptions of their elements.
func (d *Draft) Spell(sentence string) string {
	describers := map[string]func(id string) string{}
	var spelt strings.Builder
	for parts := strings.Split(sentence, separator); ; parts = parts[3:] {
		spelt.WriteString(parts[0])
		if len(parts) == 1 {
			return spelt.String()
		}
		file, id := parts[1], parts[2]
		if describers[file] == nil {
			at := slices.IndexFunc(d.Sources, func(s meaning.Source) bool { return s.File == file })
			describers[file] = meaning.Describer(d.Sources[at].Document)
		}
		if lane, role := d.Lane(Ref{file, id}); lane != nil {
			spelt.WriteString("a lane of " + string(role))
		} else {
			spelt.WriteString(describers[file](id))
		}
	}
}

// Reread returns the draft of other documents that hold the same model.
func (d *Draft) Reread(sources []meaning.Source) *Draft {
	return (&Draft{Sources: sources, roles: d.roles, added: d.added}).Copy("")
}

// Locate gives the place of the first of some elements that is a step or a flow of this draft.
func (d *Draft) Locate(refs []Ref) finding.Location {
	for _, ref := range refs {
		if s := d.steps[ref]; s != nil {
			return finding.Location{File: ref.File, Line: s.Line, Element: ref.ID}
		}
		if f := d.flows[ref]; f != nil {
			return finding.Location{File: ref.File, Line: f.Line, Element: ref.ID}
		}
	}
	return finding.Location{File: refs[0].File}
}
