package collab

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/internal/halt"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/collect"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/sourcemap"
	"github.com/bpmnchor/bpmnchor/cfsm"
)

// poolSet gathers the pools of all sources, and records in the index what belongs to each.
type poolSet struct {
	index *index
	log   *diag.Log
	pools []*Pool
	// drawnOn marks the processes that a message flow touches.
	drawnOn map[*flow.Graph]bool
}

// addDrawn adds the participants. Calls come second, since a process that is a pool itself is not called.
func (s *poolSet) addDrawn() error {
	for _, source := range s.index.sources {
		if source.Collaboration == nil {
			continue
		}
		for _, drawn := range source.Collaboration.Participants {
			pool, err := s.add(source.Document, &drawn.Element, s.index.processOf(source.Document, drawn))
			if err != nil {
				return err
			}
			pool.Multiple = pool.Multiple || drawn.Multiple
			pool.Multiplicity = cmp.Or(pool.Multiplicity, drawn.Multiplicity)
		}
	}
	// The first to call a process keeps it, and the order of the file must not decide which that is.
	modelled := collect.Filter(s.pools, func(p *Pool) bool { return p.Graph != nil })
	slices.SortStableFunc(modelled, func(x, y *Pool) int { return byName(x.Graph, y.Graph) })
	for _, pool := range modelled {
		s.resolveCalls(pool)
	}
	return nil
}

// add adds a pool, or joins it to its counterpart from another file. process is nil for a black box.
func (s *poolSet) add(doc *bpmn.Document, e *bpmn.Element, process *flow.Graph) (*Pool, error) {
	s.index.halt.Check()
	origin := s.index.words[doc].Origin(doc.File, "pool", e)
	name := origin.Name
	if process != nil {
		name = poolName(name, process)
	}
	// "Pool 1" points to a pool in a single drawing, but says nothing of a process among many files.
	if name == "" && process != nil && (e == process.Element || len(s.index.sources) > 1) {
		name = s.nameFromID(process)
	}
	p := s.counterpart(doc, name, process)
	if p != nil && s.onlySharesName(p, process) {
		name = fmt.Sprintf("%s (%s)", name, process.Element.ID)
		p = nil
	}
	if p == nil {
		p = &Pool{Participant: &sourcemap.Participant{Origin: origin, BlackBox: true}, name: name}
		s.pools = append(s.pools, p)
	}
	switch {
	case process == nil, p.Graph == process:
	case p.Graph != nil:
		cause := fmt.Sprintf("the pool %q has a process here and in %s; make it a black box in one of the files",
			name, p.Origin.File)
		if e == process.Element {
			cause = fmt.Sprintf("the process %q is here and in %s; leave one of the files out", name, p.Origin.File)
		}
		return nil, &bpmn.Error{File: doc.File, Line: e.Line, Cause: cause}
	case s.index.poolOf[process] != nil:
		s.log.About(diag.Approximation, origin, "shows the same process as another pool. It is taken as a black box.")
	default:
		// The file that has the process speaks for the pool.
		p.Graph = process
		p.BlackBox = false
		p.Origin = origin
		p.name = name
		s.index.poolOf[process] = p
	}
	p.docs = append(p.docs, doc)
	p.IDs = slices.Concat(p.IDs, []string{e.ID}, e.Sources)
	p.Documentation = cmp.Or(p.Documentation, e.Documentation)
	s.index.borders[Ref{doc, e.ID}] = p
	return p, nil
}

// poolName is the pool's own, or else that of its process or of the only lane.
func poolName(own string, process *flow.Graph) string {
	return cmp.Or(own, names.Of(process.Element), process.Lane)
}

// nameFromID adds the file's name to an id that several processes have, as those from one template do.
func (s *poolSet) nameFromID(process *flow.Graph) string {
	id := process.Element.ID
	namesakes := s.index.withID[id]
	if len(namesakes) < 2 {
		return id
	}
	file := filepath.Base(process.Doc.File)
	isAlike := func(g *flow.Graph) bool { return g != process && filepath.Base(g.Doc.File) == file }
	if slices.ContainsFunc(namesakes, isAlike) {
		file = filepath.ToSlash(process.Doc.File)
	}
	return fmt.Sprintf("%s (%s)", id, file)
}

// onlySharesName tells whether a process and that of a pool are two processes of one organisation, and not two
// versions of one. If a black box has that name too, there is no telling which it stands for.
func (s *poolSet) onlySharesName(p *Pool, process *flow.Graph) bool {
	if process == nil || p.Graph == nil || p.Graph.Element.ID == process.Element.ID {
		return false
	}
	return !slices.ContainsFunc(s.index.sources, func(source Source) bool {
		return source.Collaboration != nil &&
			slices.ContainsFunc(source.Collaboration.Participants, func(drawn *bpmn.Participant) bool {
				return names.Same(drawn.Name, p.name) && s.index.processOf(source.Document, drawn) == nil
			})
	})
}

// counterpart finds a pool with the same name or process that only other files have drawn.
func (s *poolSet) counterpart(doc *bpmn.Document, name string, process *flow.Graph) *Pool {
	key := names.Key(name)
	return collect.Find(s.pools, func(p *Pool) bool {
		if slices.Contains(p.docs, doc) {
			return false
		}
		return name != "" && names.Key(p.name) == key || process != nil && p.Graph == process
	})
}

// resolveCalls gives a pool the processes that it calls. One that is a pool itself runs by itself, and of one that
// another pool has called it gets a copy. But drawn message flows can belong to only one pool, the first to call.
func (s *poolSet) resolveCalls(p *Pool) {
	copies := map[*flow.Graph]*flow.Graph{}
	p.Graphs = p.Graph.ResolveCalls(s.log, func(n *flow.Node) *flow.Graph {
		callee := s.index.callee(n)
		owner := s.index.poolOf[callee]
		if owner == nil || owner == p {
			return callee
		}
		if owner.Graph != callee && !s.drawnOn[callee] {
			if copies[callee] == nil {
				copies[callee] = s.index.newGraph(callee.Doc, s.index.content[callee])
			}
			return copies[callee]
		}
		if owner.Graph != callee {
			s.log.About(diag.Approximation, n.Origin,
				"calls a process that another pool calls too. Here it is taken as a step without messages.")
		}
		return nil
	})
	for _, g := range p.Graphs {
		s.index.poolOf[g] = p
	}
}

// assignRoles gives the pools distinct roles. Of two with one name the modelled one keeps it, and the black box is
// "Bank (2)". Unnamed pools come last, so that "Pool 1" takes no name from a pool that is really called so.
func assignRoles(stop *halt.Point, pools []*Pool) {
	const modelled, blackBox, nameless = 0, 1, 2
	precedence := func(p *Pool) int {
		switch {
		case p.name == "":
			return nameless
		case p.BlackBox:
			return blackBox
		}
		return modelled
	}
	taken := names.Unique{}
	unnamed := 0
	for _, p := range collect.SortedBy(pools, precedence) {
		stop.Check()
		name := p.name
		if name == "" {
			unnamed++
			name = fmt.Sprintf("Pool %d", unnamed)
		}
		p.Role = cfsm.Role(taken.Bracketed(name))
	}
}
