package cfsm

import (
	"cmp"
	"context"
	"strconv"
)

// draft is a machine whose peers and states still go by name.
type draft struct {
	header, name, initial word
	transitions           []*draftTransition
	rest                  map[string]bool // for the states that pragmas name, whether they may rest
}

// draftTransition is a line such as "q0 1 ! message q1".
type draftTransition struct {
	from, peer, sign, message, to word
}

// Parse reads machines in the ".outputs" format of KMC and ChorGram. Peers are given by number or by name.
func Parse(text string) (*System, error) { return ParseContext(context.Background(), text) }

// ParseContext is [Parse] that gives up with the context's error.
func ParseContext(ctx context.Context, text string) (*System, error) {
	p := &parser{scanner: scanner{rest: text, line: 1, column: 1, stopped: ctx.Err}}
	var drafts []*draft
	var idle []pragma
	labels := map[string]Label{}
	for p.peek().text != "" || len(drafts) == 0 {
		d, err := p.machine()
		if err != nil {
			return nil, cmp.Or(p.err, err)
		}
		for _, pragma := range p.pragmas {
			if pragma.keyword == "idle" {
				idle = append(idle, pragma)
			} else {
				pragma.apply(d, labels)
			}
		}
		p.pragmas = nil
		drafts = append(drafts, d)
	}
	if p.err != nil {
		return nil, p.err
	}
	system, err := resolve(ctx, drafts, labels)
	if err != nil {
		return nil, err
	}
	system.restoreIdle(idle)
	return system, nil
}

// restoreIdle puts the machines that were left out back in their places. Peers' numbers do not count them.
func (s *System) restoreIdle(pragmas []pragma) {
	taken := map[Role]bool{"": true}
	for _, m := range s.Machines {
		taken[m.Role] = true
	}
	active := s.Machines
	s.Machines = nil
	for _, p := range pragmas {
		name, _ := strconv.Unquote(p.quoted) // what is malformed gives no name
		position, err := strconv.Atoi(p.subject)
		if err != nil || taken[Role(name)] {
			continue
		}
		taken[Role(name)] = true
		for len(s.Machines) < position && len(active) > 0 {
			s.Machines = append(s.Machines, active[0])
			active = active[1:]
		}
		start := State{Rest: true, At: []*Origin{stateOrigin(word{text: "q0", line: 1})}}
		s.Machines = append(s.Machines, &Machine{Role: Role(name), States: []State{start}})
	}
	s.Machines = append(s.Machines, active...)
}

// apply records a pragma that stands before or in a machine. One that is malformed is a comment like any other.
func (p pragma) apply(d *draft, labels map[string]Label) {
	if p.keyword == "rest" || p.keyword == "stuck" {
		d.rest[p.subject] = p.keyword == "rest"
		return
	}
	value, err := strconv.Unquote(p.quoted)
	if err != nil {
		return
	}
	if p.keyword == "name" {
		d.setName(value)
	} else {
		labels[p.subject] = Label(value)
	}
}

// setName gives a name that is no word of the text. Errors about it point to the machine's header.
func (d *draft) setName(name string) {
	d.name = word{text: name, line: d.header.line, column: d.header.column}
}

// parser reads words in order. It looks ahead only when asked, so the pragmas after a machine go to the next.
type parser struct {
	scanner
	ahead  word
	peeked bool
}

func (p *parser) peek() word {
	if !p.peeked {
		p.ahead = p.word()
		p.peeked = true
	}
	return p.ahead
}

func (p *parser) next() word {
	w := p.peek()
	p.peeked = false
	return w
}

func (p *parser) expect(keywords ...string) error {
	for _, keyword := range keywords {
		if w := p.next(); w.text != keyword {
			return w.errorf("expected %q but found %s", keyword, w)
		}
	}
	return nil
}

// machine reads: .outputs [name] .state graph {transition} .marking state .end
func (p *parser) machine() (*draft, error) {
	d := &draft{header: p.peek(), rest: map[string]bool{}}
	if err := p.expect(".outputs"); err != nil {
		return nil, err
	}
	if p.peek().isName() {
		d.name = p.next()
	}
	if err := p.expect(".state", "graph"); err != nil {
		return nil, err
	}
	for p.peek().isName() {
		t, err := p.transition()
		if err != nil {
			return nil, err
		}
		d.transitions = append(d.transitions, &t)
	}
	if err := p.expect(".marking"); err != nil {
		return nil, err
	}
	d.initial = p.next()
	if !d.initial.isName() {
		return nil, d.initial.errorf("expected the initial state but found %s", d.initial)
	}
	return d, p.expect(".end")
}

func (p *parser) transition() (draftTransition, error) {
	var err error
	read := func(what string, fits func(word) bool) word {
		if err != nil {
			return word{}
		}
		w := p.next()
		if !fits(w) {
			err = w.errorf("expected %s but found %s; a transition reads: q0 1 ! message q1", what, w)
		}
		return w
	}
	t := draftTransition{
		from:    read("a state", word.isName),
		peer:    read("a peer", word.isName),
		sign:    read("! or ?", word.isSign),
		message: read("a message", word.isName),
		to:      read("a state", word.isName),
	}
	return t, err
}
