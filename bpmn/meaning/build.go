package meaning

import (
	"errors"
	"slices"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/game"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/cfsm/lts"
)

// act is what a move of the game stands for.
type act struct {
	kind    cfsm.Kind
	message cfsm.Interaction
	open    bool
	answer  string
	bracket lts.Label
	node    *node
	// flow is the id of a choreography's message flow.
	flow string
	// tie is equal for acts that can affect each other.
	tie cfsm.Interaction
}

// phase is some messages of a node: any one of them, or all in any order.
type phase struct {
	acts []act
	any  bool
}

// script gives a chart its messages.
type script interface {
	// phases returns a node's messages before and after what the node contains. calls lists the calls that it runs in.
	phases(n *node, calls []*node) (before, after []phase)
	// decision is the act of leaving a gateway by a branch.
	decision(n *node, branch *link) act
}

// builder turns a chart into a token net.
type builder struct {
	game.Net
	script script
	start  game.Place
	acts   []act
	// stands is the node at which a token on each place stands.
	stands []*node
	manner
	// blocks counts the serial blocks.
	blocks int
	// repeaters are the events that could happen without end, and are held to one at a time.
	repeaters []*node
	holds     []hold
	// guards maps the place before a sub-process, or an activity with boundary events, to the one that says it runs.
	guards map[game.Place]game.Place
}

// frame is one instance of the nodes of a process or sub-process.
type frame struct {
	parent *frame
	nodes  []*node
	calls  []*node
	// handler is the event sub-process whose content the frame is, if any.
	handler *node
	scope   game.Scope
	// running holds a token while the frame runs, and armed while its event sub-processes may start.
	running, armed game.Place
	// exposed says that something outside can interrupt the frame.
	exposed bool
	// catchers take the errors and escalations that the frame does not handle itself.
	catchers []*catcher
	handlers []*catcher

	ready  map[*node]game.Place
	inputs map[*link]game.Place
	home   map[*node]game.Scope
	// forks and joins mark the gateways whose work a serial block does.
	forks, joins map[*node]bool
}

func build(c *chart, s script, how manner) *builder {
	b := &builder{script: s, manner: how, guards: map[game.Place]game.Place{}}
	// Most nodes need two moves.
	b.acts, b.Moves = make([]act, 0, 2*len(c.all)+4), make([]game.Move, 0, 2*len(c.all)+4)
	b.start = b.place(0, nil)
	b.silent(nil, b.run(&frame{nodes: c.top}, nil, b.start))
	b.applyHolds()
	b.Settle()
	return b
}

func (b *builder) place(s game.Scope, at *node) game.Place {
	b.stands = append(b.stands, at)
	return b.Place(s)
}

// beside adds a place in the scope of another.
func (b *builder) beside(p game.Place, at *node) game.Place { return b.place(b.Home(p), at) }

func (b *builder) idlePlace(s game.Scope) game.Place {
	b.stands = append(b.stands, nil)
	return b.IdlePlace(s)
}

func places(list ...game.Place) []game.Place { return list }

func (b *builder) add(a act, m game.Move) {
	m.Tag, m.Visible = len(b.acts), a.kind != cfsm.Silent
	if a.kind == cfsm.Receive && !a.open {
		m.Sender = string(a.message.From)
	}
	b.acts, b.Moves = append(b.acts, a), append(b.Moves, m)
}

func (b *builder) silent(n *node, from game.Place, to ...game.Place) {
	b.add(act{node: n}, game.Move{In: places(from), Out: to})
}

// entry is where a token waits for the node. All flows into a node share it, unless the node joins them.
func (b *builder) entry(f *frame, n *node) game.Place {
	p, known := f.ready[n]
	if !known {
		scope, inBranch := f.home[n]
		if !inBranch {
			scope = f.scope
		}
		p = b.place(scope, n)
		f.ready[n] = p
	}
	return p
}

func (n *node) joins() bool {
	return len(n.in) > 1 && (n.Kind == bpmn.Parallel || n.Kind == bpmn.Inclusive || n.Kind == bpmn.Complex)
}

// targets are the places that tokens on the links go to. A link without an end swallows its token.
func (b *builder) targets(f *frame, links ...*link) []game.Place {
	var out []game.Place
	for _, l := range links {
		switch {
		case l.to == nil:
		case l.to.joins():
			if _, known := f.inputs[l]; !known {
				f.inputs[l] = b.beside(b.entry(f, l.to), l.to)
			}
			out = append(out, f.inputs[l])
		default:
			out = append(out, b.entry(f, l.to))
		}
	}
	return out
}

// run plays the frame's nodes from a place, and returns the place that gets a token when they have ended.
func (b *builder) run(f *frame, owner *node, from game.Place) game.Place {
	b.open(f, owner, b.Home(from))
	b.guards[from] = f.running
	for _, m := range b.beginnings(f, owner) {
		m.In = places(from)
		b.add(act{node: owner}, m)
	}
	done := b.beside(from, owner)
	b.fill(f, owner, done)
	return done
}

func (b *builder) open(f *frame, owner *node, in game.Scope) {
	f.ready, f.inputs = make(map[*node]game.Place, len(f.nodes)), map[*link]game.Place{}
	f.home, f.forks, f.joins = map[*node]game.Scope{}, map[*node]bool{}, map[*node]bool{}
	f.running = b.place(in, nil)
	f.scope = b.Scope(f.running)
	b.prepareHandlers(f)
	if b.serial && !f.exposed && len(f.handlers) == 0 && (owner == nil || owner.Kind != bpmn.AdHocSubProcess) {
		b.serialise(f)
	}
}

// beginnings are the ways to start a frame, without the place that they start from.
func (b *builder) beginnings(f *frame, owner *node) []game.Move {
	begin := func(pace game.Pace, out ...game.Place) game.Move {
		return game.Move{Out: append(f.tokens(), out...), Absent: places(f.running), Pace: pace}
	}
	alternatives, sources := starts(f.nodes)
	var moves []game.Move
	for _, n := range alternatives {
		moves = append(moves, begin(game.Deferred, b.entry(f, n)))
	}
	if len(moves) > 0 {
		return moves
	}
	var out []game.Place
	for _, n := range sources {
		at := b.entry(f, n)
		if owner != nil && owner.Kind == bpmn.AdHocSubProcess {
			choice := b.beside(at, n)
			b.silent(n, choice, at)
			b.silent(n, choice)
			at = choice
		}
		out = append(out, at)
	}
	return []game.Move{begin(game.Usual, out...)}
}

// tokens are those that a frame holds from its start.
func (f *frame) tokens() []game.Place {
	tokens := places(f.running)
	if len(f.handlers) > 0 {
		tokens = append(tokens, f.armed)
	}
	for _, h := range f.handlers {
		tokens = append(tokens, h.once...)
	}
	return tokens
}

// fill adds the moves of the frame's nodes, and the one that ends the frame.
func (b *builder) fill(f *frame, owner *node, done ...game.Place) {
	for _, n := range f.nodes {
		switch {
		case n.rank == 0, n.Handler:
		case n.Kind.IsGateway():
			b.gateway(f, n)
		case n.Kind.IsEvent():
			b.event(f, n)
		default:
			b.activity(f, n)
		}
	}
	end := game.Move{In: places(f.running), Out: done, Empty: f.scope, Clear: f.scope}
	if len(f.handlers) > 0 {
		end.Pace = game.Lazy
		b.fillHandlers(f)
	}
	b.add(act{node: owner}, end)
}

// exchange plays phases in turn from a place, and returns the place after them.
func (b *builder) exchange(f *frame, n *node, at game.Place, phases []phase) game.Place {
	for _, p := range phases {
		next := b.beside(at, n)
		if p.any || len(p.acts) == 1 {
			for _, a := range p.acts {
				b.add(a, game.Move{In: places(at), Out: places(next)})
			}
		} else {
			b.together(f, n, at, next, p.acts)
		}
		at = next
	}
	return at
}

// together plays acts in any order.
func (b *builder) together(f *frame, n *node, from, to game.Place, acts []act) {
	branches := make([]*branch, len(acts))
	for i, a := range acts {
		branches[i] = &branch{ties: []cfsm.Interaction{a.tie}, starts: places(b.beside(from, n)), ends: places(b.beside(from, n))}
		b.add(a, game.Move{In: branches[i].starts, Out: branches[i].ends})
	}
	if groups := wide(branches); groups != nil && b.serial && !f.exposed && len(f.handlers) == 0 && len(n.boundaries) == 0 {
		for _, group := range groups {
			group.turn = b.beside(from, nil)
		}
		b.inTurn(n, from, places(to), groups)
		return
	}
	all := merged(branches)
	b.add(act{node: n}, game.Move{In: places(from), Out: all.starts, Pace: game.Through})
	b.add(act{node: n}, game.Move{In: all.ends, Out: places(to), Pace: game.Urgent})
}

// awaits tells whether only another machine's message can make the phases begin.
func awaits(phases []phase) bool {
	return len(phases) > 0 && !slices.ContainsFunc(phases[0].acts, func(a act) bool { return a.kind != cfsm.Receive || a.open })
}

// play builds the graph, without serial blocks if they turn out not to be alone.
func play(budget lts.Budget, c *chart, s script, how manner) (*builder, *game.Graph, error) {
	b := build(c, s, how)
	graph, err := b.Play(budget, b.start, how.haste)
	if errors.Is(err, lts.ErrEntangled) && how.serial {
		return play(budget, c, s, manner{haste: how.haste})
	}
	return b, graph, err
}

// review remarks on what the game approximated.
func (b *builder) review(cast *Cast, graph *game.Graph) {
	if graph.Cut >= 0 && cast.Crowded == nil {
		if cast.Crowded, cast.Tokens = &cast.Origin, graph.Bound; b.stands[graph.Crowded] != nil {
			cast.Crowded = b.stands[graph.Crowded].origin
		}
	}
	for _, n := range appendNew(nil, b.repeaters...) {
		cast.remark(Approximation, n.origin, "%s can happen again and again without interrupting. It is taken to wait until its last round is over.", Describe(n.origin))
	}
	var queued []*node
	for _, m := range graph.Markings {
		for _, p := range m {
			if running, guarded := b.guards[p]; guarded && b.stands[p] != nil && slices.Contains(m, running) {
				queued = appendNew(queued, b.stands[p])
			}
		}
	}
	for _, n := range queued {
		cast.remark(Approximation, n.origin, "%s can be started while it is running. The second start is taken to wait for the first to end.", Describe(n.origin))
	}
}
