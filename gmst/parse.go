package gmst

import (
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst/internal/scan"
)

// ParseGlobal reads "def EQUATIONS in x0". The syntax does not nest. Errors are of type [cfsm.SyntaxError].
func ParseGlobal(text string) (*Global, error) {
	p := parser{Scanner: scan.New(text)}
	equations, start := p.definition()
	p.ExpectEnd()
	if p.Err != nil {
		return nil, p.Err
	}
	return &Global{Equations: equations, Start: start}, nil
}

// ParseLocals reads one or more of "ROLE: def EQUATIONS in x0".
func ParseLocals(text string) ([]*Local, error) {
	p := parser{Scanner: scan.New(text)}
	var locals []*Local
	defined := map[string]bool{}
	for len(locals) == 0 || !p.AtEnd() {
		name := p.ExpectName("a role")
		p.role = cfsm.Role(name.Text)
		if defined[name.Text] {
			p.Fail(name, "%s has two types", name)
		}
		defined[name.Text] = true
		p.Expect(":")
		equations, start := p.definition()
		locals = append(locals, &Local{Role: p.role, Equations: equations, Start: start})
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
	role cfsm.Role
	// peers holds the roles that local types talk to. Each needs a type of its own.
	peers []scan.Token
	// left and right hold the variables on those sides of the definition's equations. The start counts as right.
	left, right []scan.Token
}

func (p *parser) global() bool { return p.role == "" }

// definition parses "def EQUATIONS in x0". Commas between the equations are optional.
func (p *parser) definition() (equations []Equation, start Var) {
	p.left, p.right = nil, nil
	p.Expect("def")
	for p.Err == nil {
		equations = append(equations, p.equation())
		p.Accept(",")
		if p.Accept("in") {
			break
		}
	}
	start = p.variable(&p.right)
	p.pairUp()
	return equations, start
}

// variable parses a state variable, and notes it on one side.
func (p *parser) variable(side *[]scan.Token) Var {
	name := p.ExpectName("a state variable")
	*side = append(*side, name)
	return Var(name.Text)
}

// pairUp checks that each variable links exactly two equations.
func (p *parser) pairUp() {
	distinct := func(side []scan.Token, remedy string) map[string]bool {
		seen := map[string]bool{}
		for _, v := range side {
			if seen[v.Text] {
				p.Fail(v, "%s %s", v, remedy)
			}
			seen[v.Text] = true
		}
		return seen
	}
	left := distinct(p.left, "is on the left of two equations; use a choice or a fork")
	right := distinct(p.right, "is reached twice; use a merge or a join")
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
	e := Equation{Line: p.Line}
	e.Left = []Var{p.variable(&p.left)}
	switch {
	case p.Accept("|"):
		e.Op = Join
	case p.Accept("+"):
		e.Op = Merge
	default:
		p.Expect("=")
		p.rightSide(&e)
		return e
	}
	e.Left = append(e.Left, p.variable(&p.left))
	p.Expect("=")
	e.Right = []Var{p.variable(&p.right)}
	return e
}

// rightSide parses what follows "x =".
func (p *parser) rightSide(e *Equation) {
	if p.Accept("end") {
		e.Op = End
		return
	}
	// Only the sign after it tells whether this is a role or a variable.
	first := p.ExpectName(`a state variable, a role or "end"`)
	if p.atMessageSign() {
		e.Op = Message
		e.Message = p.message(first)
		p.Expect(";", ".")
		e.Right = []Var{p.variable(&p.right)}
		return
	}
	p.right = append(p.right, first)
	e.Right = []Var{Var(first.Text)}
	e.Op = p.operator()
	if e.Op != Link {
		e.Right = append(e.Right, p.variable(&p.right))
	}
}

func (p *parser) atMessageSign() bool {
	if p.global() {
		return p.Is("->")
	}
	return p.Is("!") || p.Is("?")
}

// operator parses the sign between two variables on the right. With none, the equation is a Link.
func (p *parser) operator() Op {
	switch {
	case p.Accept("|"):
		return Fork
	case p.global() && p.Accept("+"), !p.global() && p.Accept("(+)"):
		return Choice
	case !p.global() && p.Accept("&"):
		return Branch
	}
	return Link
}

// message parses "-> B : a", "!a" or "?a" after the first role.
func (p *parser) message(first scan.Token) cfsm.Interaction {
	var m cfsm.Interaction
	named := cfsm.Role(first.Text)
	switch sign := p.Next(); sign.Text {
	case "->":
		m.From = named
		m.To = cfsm.Role(p.ExpectName("a role").Text)
		p.Expect(":")
	case "!":
		m.From, m.To = p.role, named
		p.peers = append(p.peers, first)
	case "?":
		m.From, m.To = named, p.role
		p.peers = append(p.peers, first)
	}
	if m.From == m.To {
		p.Fail(first, "%s talks to itself", first)
	}
	m.Label = cfsm.Label(p.ExpectWord("a message").Text)
	return m
}
