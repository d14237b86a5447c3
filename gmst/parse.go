package gmst

import (
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst/internal/scan"
)

// ParseGlobal reads "def EQUATIONS in x0". The syntax does not nest. Errors are of type [cfsm.SyntaxError].
func ParseGlobal(text string) (*Global, error) {
	p := parser{Scanner: scan.New(text)}
	equations, start := p.definition()
	if !p.Is("") {
		p.Fail(p.Token, "expected the end of the text but found %s", p.Token)
	}
	if p.Err != nil {
		return nil, p.Err
	}
	return &Global{equations, start}, nil
}

// ParseLocals reads one or more of "ROLE: def EQUATIONS in x0".
func ParseLocals(text string) ([]*Local, error) {
	p := parser{Scanner: scan.New(text)}
	var locals []*Local
	defined := map[string]bool{}
	for len(locals) == 0 || !p.Is("") {
		name := p.ExpectName("a role", false)
		if p.role = cfsm.Role(name.Text); defined[name.Text] {
			p.Fail(name, "%s has two types", name)
		}
		defined[name.Text] = true
		p.Expect(":")
		equations, start := p.definition()
		locals = append(locals, &Local{p.role, equations, start})
	}
	for _, peer := range p.peers {
		if !defined[peer.Text] {
			p.Fail(peer, "%s has no type", peer)
		}
	}
	if p.Err != nil {
		return nil, p.Err
	}
	return locals, nil
}

type parser struct {
	*scan.Scanner
	// role is empty in a global type.
	role        cfsm.Role
	peers       []scan.Token
	left, right []scan.Token
}

func (p *parser) definition() (equations []Equation, start Var) {
	p.left, p.right = nil, nil
	for p.Expect("def"); p.Err == nil && (len(equations) == 0 || !p.Accept("in")); p.Accept(",") {
		equations = append(equations, p.equation())
	}
	start = p.variable(&p.right)
	p.pairUp()
	return equations, start
}

func (p *parser) variable(side *[]scan.Token) Var {
	*side = append(*side, p.ExpectName("a state variable", false))
	return Var((*side)[len(*side)-1].Text)
}

// pairUp checks that each variable links exactly two equations.
func (p *parser) pairUp() {
	index := func(side []scan.Token, remedy string) map[string]bool {
		seen := map[string]bool{}
		for _, v := range side {
			if seen[v.Text] {
				p.Fail(v, "%s %s", v, remedy)
			}
			seen[v.Text] = true
		}
		return seen
	}
	left := index(p.left, "is on the left of two equations; use a choice or a fork")
	right := index(p.right, "is reached twice; use a merge or a join")
	for _, v := range p.right {
		if !left[v.Text] {
			p.Fail(v, "no equation says what follows %s", v)
		}
	}
	for _, v := range p.left {
		if !right[v.Text] {
			p.Fail(v, "no equation leads to %s", v)
		}
	}
}

func (p *parser) equation() Equation {
	e := Equation{Line: p.Line, Op: Link}
	e.Left = []Var{p.variable(&p.left)}
	if sign := p.Token; p.Accept("|", "+") {
		if e.Op = Merge; sign.Is("|") {
			e.Op = Join
		}
		e.Left = append(e.Left, p.variable(&p.left))
		p.Expect("=")
		e.Right = []Var{p.variable(&p.right)}
		return e
	}
	if p.Expect("="); p.Accept("end") {
		e.Op = End
		return e
	}
	first := p.ExpectName("a state variable, a role or \"end\"", false)
	if p.role == "" && p.Is("->") || p.role != "" && (p.Is("!") || p.Is("?")) {
		e.Op, e.Message = Message, p.message(first)
		p.Expect(";", ".")
		e.Right = []Var{p.variable(&p.right)}
		return e
	}
	p.right, e.Right = append(p.right, first), []Var{Var(first.Text)}
	switch {
	case p.Accept("|"):
		e.Op = Fork
	case p.role == "" && p.Accept("+"), p.role != "" && p.Accept("(+)"):
		e.Op = Choice
	case p.role != "" && p.Accept("&"):
		e.Op = Branch
	default:
		return e
	}
	e.Right = append(e.Right, p.variable(&p.right))
	return e
}

func (p *parser) message(first scan.Token) cfsm.Interaction {
	m := cfsm.Interaction{From: cfsm.Role(first.Text), To: p.role}
	switch sign := p.Next(); sign.Text {
	case "->":
		m.To = cfsm.Role(p.ExpectName("a role", false).Text)
		p.Expect(":")
	case "!":
		m.From, m.To = m.To, m.From
		fallthrough
	default:
		p.peers = append(p.peers, first)
	}
	if m.From == m.To {
		p.Fail(first, "%s talks to itself", first)
	}
	m.Label = cfsm.Label(p.ExpectName("a message", true).Text)
	return m
}
