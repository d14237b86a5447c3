package collab

import (
	"github.com/bpmnchor/bpmnchor/bpmn/internal/expression"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/names"
)

// reportCalls tells what is assumed of the calls that are not followed, or only by a name. In a pool without messages
// they cannot matter, unless they call a pool that has some.
func reportCalls(c *Collaboration) {
	talks := map[*Pool]bool{}
	for _, f := range c.Flows {
		talks[f.From.Pool] = true
		talks[f.To.Pool] = true
	}
	log := &c.SourceMap.Log
	for _, p := range c.Pools {
		for n := range p.Nodes {
			if n.Calls == "" || !n.Reachable() || len(n.Children) > 0 {
				continue
			}
			callee := c.index.callee(n)
			_, fixed := expression.Constant(n.Calls)
			namesakes := c.index.withID[n.Calls]
			switch owner := c.index.poolOf[callee]; {
			case owner != p && runs(owner, callee) && talks[owner]:
				log.About(diag.Approximation, n.Origin,
					"calls the process of the pool %s. That pool is taken to run by itself, whether it is called or "+
						"not, and the call does not wait for it. Draw message flows to tie the two together.",
					owner.Role).AlsoAt(owner.Origin)
			case len(namesakes) > 1 && callee.Doc != n.Owner.Doc:
				log.About(diag.Assumption, n.Origin, `calls "%s", which is taken to be the process in %s.`,
					n.Calls, callee.Doc.File).
					Doubt("But %s has a process with that id too. Leave one of the files out.", namesakes[1].Doc.File)
			case !talks[p]:
			case !fixed:
				log.About(diag.Assumption, n.Origin, "calls a process whose id comes from the expression %s. "+
					"It is taken as a plain task.", n.Calls).
					Doubt(`The messages of that process are missed. Say under "elements" in the configuration what `+
						"%s calls.", n.ID)
			case n.Callee != nil && n.Engine.Detached:
				log.About(diag.Approximation, n.Origin,
					"does not wait for the process that it calls. It is taken to wait.")
			case callee == nil:
				log.About(diag.Assumption, n.Origin,
					"calls something whose steps are not in the files given. It is taken as a plain task.")
			case n.Callee != nil && callee.Element.ID != n.Calls && callee.Element.Name == n.Calls:
				log.About(diag.Assumption, n.Origin,
					`calls "%s", which is the id of no process. It is taken to call the process of that name.`, n.Calls)
			}
		}
	}
}

// reportSharedIDs warns of processes that look like two versions of one, since an engine runs only the later.
func reportSharedIDs(c *Collaboration) {
	for _, p := range c.Pools {
		if !p.Implicit || names.LooksGenerated(p.Graph.Element.ID) {
			continue
		}
		if first := c.index.withID[p.Graph.Element.ID][0]; first != p.Graph {
			c.SourceMap.Log.About(diag.Assumption, p.Origin, "has the id of a process in %s. Both are taken to run.",
				first.Doc.File).Doubt("An engine would keep only one. Leave the other file out, or change an id.")
		}
	}
}

// runs tells whether the graph is the process of a pool, which may be nil.
func runs(p *Pool, g *flow.Graph) bool { return p != nil && p.Graph == g }
