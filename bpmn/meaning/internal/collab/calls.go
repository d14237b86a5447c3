package collab

import (
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/diag"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/flow"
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
			switch owner := c.index.poolOf[callee]; {
			case owner != p && runs(owner, callee) && talks[owner]:
				log.About(diag.Approximation, n.Origin,
					"calls the process of the pool %s. That pool is taken to run by itself, whether it is called or "+
						"not, and the call does not wait for it. Draw message flows to tie the two together.",
					owner.Role).AlsoAt(owner.Origin)
			case !talks[p]:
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

// runs tells whether the graph is the process of a pool, which may be nil.
func runs(p *Pool, g *flow.Graph) bool { return p != nil && p.Graph == g }
