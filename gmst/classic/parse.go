package classic

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst/internal/scan"
)

// The parser and the functions on terms recurse, so these limits keep any text from overflowing the stack.
const (
	// maxNesting limits braces and recursions inside each other.
	maxNesting = 1000
	// maxDepth limits the messages on one path.
	maxDepth = 100_000
)

type parser struct {
	*scan.Scanner
	// role is empty in a global type.
	role cfsm.Role
	// peers holds the roles that local types talk to. Each needs a type of its own.
	peers []scan.Token
	// scope holds the open recursions, the outermost first. The first guarded of them have had a message since.
	scope   []*term
	guarded int
	// nesting and depth count against maxNesting and maxDepth.
	nesting, depth int
	offered        map[offer]bool
}

// offer is the label of a branch, in its choice.
type offer struct {
	choice *term
	label  cfsm.Label
}

func (p *parser) global() bool { return p.role == "" }

// ParseGlobal reads a type such as "rec t . A -> B : { more . t, done . end }". Errors are [cfsm.SyntaxError]s.
func ParseGlobal(text string) (*Global, error) {
	p := &parser{Scanner: scan.New(text), offered: map[offer]bool{}}
	root := p.term()
	p.ExpectEnd()
	if p.Err != nil {
		return nil, p.Err
	}
	return &Global{root}, nil
}

// ParseLocals reads named local types as KMC and ChorGram do: "A: rec x . { B!more; x, B!done; end }  B: ...".
func ParseLocals(text string) ([]*Local, error) {
	p := &parser{Scanner: scan.New(text), offered: map[offer]bool{}}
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
		locals = append(locals, &Local{Role: p.role, root: p.term()})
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

func (p *parser) nested(parse func()) {
	p.nesting++
	if p.nesting > maxNesting {
		p.Fail(p.Token, "the type is nested more than %d deep", maxNesting)
	}
	parse()
	p.nesting--
}

func (p *parser) term() *term {
	t := &term{line: p.Line}
	switch {
	case p.Err != nil, p.Accept("end"):
	case p.Accept("rec"):
		t.name = p.ExpectName("a recursion variable").Text
		p.Expect(".")
		p.scope = append(p.scope, t)
		p.nested(func() { t.body = p.term() })
		p.scope = p.scope[:len(p.scope)-1]
	case !p.global() && p.Accept("{"):
		return p.alternatives(t)
	default:
		name := p.ExpectName(`a role, a variable, "rec" or "end"`)
		switch {
		case p.global() && p.Accept("->"):
			p.globalChoice(t, name)
		case !p.global() && (p.Is("!") || p.Is("?")):
			p.localMessage(t, name)
		default:
			p.variable(t, name)
		}
	}
	return t
}

// list parses items up to the closing brace.
func (p *parser) list(item func()) {
	p.nested(func() {
		item()
		for p.Accept(",") {
			item()
		}
		p.Expect("}", ",")
	})
}

// alternatives parses a local choice after its "{" into t, and returns that. Braces round a single term only group it.
func (p *parser) alternatives(t *term) *term {
	p.list(func() {
		at := p.Token
		alternative := p.term()
		if len(t.branches) == 0 && p.Is("}") {
			t = alternative
			return
		}
		if len(alternative.branches) == 0 {
			p.Fail(at, "each alternative must start with a send or a receive")
		}
		t.branches = append(t.branches, alternative.branches...)
	})
	return t
}

// globalChoice parses "B : a . T" or "B : { a . T, ... }" after "A ->".
func (p *parser) globalChoice(t *term, sender scan.Token) {
	b := branch{}
	b.From = cfsm.Role(sender.Text)
	b.To = cfsm.Role(p.ExpectName("a role").Text)
	p.Expect(":")
	if b.From == b.To {
		p.Fail(sender, "%s talks to itself", sender)
	}
	if p.Accept("{") {
		p.list(func() { p.branch(t, b) })
	} else {
		p.branch(t, b)
	}
}

// localMessage parses "!a; T" or "?a; T" after the peer.
func (p *parser) localMessage(t *term, peer scan.Token) {
	p.peers = append(p.peers, peer)
	b := branch{sends: p.Next().Is("!")}
	if b.sends {
		b.From, b.To = p.role, cfsm.Role(peer.Text)
	} else {
		b.From, b.To = cfsm.Role(peer.Text), p.role
	}
	p.branch(t, b)
}

// variable binds t to the innermost recursion of that name.
func (p *parser) variable(t *term, name scan.Token) {
	for i, binder := range slices.Backward(p.scope) {
		if binder.name != name.Text {
			continue
		}
		if i >= p.guarded {
			p.Fail(name, "%s loops without a message", name)
			return
		}
		t.name = name.Text
		t.binder = binder
		return
	}
	p.Fail(name, `%s is not a variable of an enclosing "rec", and no message follows it`, name)
}

// branch parses a label and what follows it into b, which has its roles already, and adds that to t.
func (p *parser) branch(t *term, b branch) {
	label := p.ExpectWord("a message")
	b.Label = cfsm.Label(label.Text)
	if p.offered[offer{t, b.Label}] {
		p.Fail(label, "this choice has two branches named %s", label)
	}
	p.offered[offer{t, b.Label}] = true
	p.depth++
	if p.depth > maxDepth {
		p.Fail(label, "more than %d messages in a row", maxDepth)
	}
	guardedBefore := p.guarded
	p.guarded = len(p.scope)
	b.next = p.continuation(label)
	p.guarded = guardedBefore
	p.depth--
	t.branches = append(t.branches, b)
}

// continuation parses what follows a label. At the end of the text or of an alternative, "; end" may be left out.
func (p *parser) continuation(label scan.Token) *term {
	if p.Accept(".", ";") {
		return p.term()
	}
	if !p.AtEnd() && !p.Is(",") && !p.Is("}") {
		if p.global() {
			p.Expect(".")
		} else {
			p.Expect(";")
		}
	}
	return &term{line: label.Line}
}
