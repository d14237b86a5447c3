package classic

import (
	"slices"

	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/gmst/internal/scan"
)

const (
	// maxNesting limits braces and recursions inside each other, maxDepth the messages on one path.
	maxNesting = 1000
	maxDepth   = 100_000
)

type parser struct {
	*scan.Scanner
	// role is empty in a global type.
	role  cfsm.Role
	peers []scan.Token
	// scope holds the open recursions; those from guarded on have had no message yet.
	scope          []*term
	guarded        int
	nesting, depth int
}

// ParseGlobal reads a type such as "rec t . A -> B : { more . t, done . end }". Errors are [cfsm.SyntaxError]s.
func ParseGlobal(text string) (*Global, error) {
	p := &parser{Scanner: scan.New(text)}
	root := p.term()
	if !p.Is("") {
		p.Fail(p.Token, "expected the end of the text but found %s", p.Token)
	}
	if p.Err != nil {
		return nil, p.Err
	}
	return &Global{root}, nil
}

// ParseLocals reads named local types as KMC and ChorGram do: "A: rec x . { B!more; x, B!done; end }  B: ...".
func ParseLocals(text string) ([]*Local, error) {
	p := &parser{Scanner: scan.New(text)}
	var locals []*Local
	defined := map[string]bool{}
	for len(locals) == 0 || !p.Is("") {
		name := p.ExpectName("a role", false)
		if p.role = cfsm.Role(name.Text); defined[name.Text] {
			p.Fail(name, "%s has two types", name)
		}
		defined[name.Text] = true
		p.Expect(":")
		locals = append(locals, &Local{p.role, p.term()})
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
	if p.nesting++; p.nesting > maxNesting {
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
		t.name = p.ExpectName("a recursion variable", false).Text
		p.Expect(".")
		p.scope = append(p.scope, t)
		p.nested(func() { t.body = p.term() })
		p.scope = p.scope[:len(p.scope)-1]
	case p.role != "" && p.Accept("{"):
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
	default:
		p.prefix(t, p.ExpectName("a role, a variable, \"rec\" or \"end\"", false))
	}
	return t
}

// list parses items up to the closing brace.
func (p *parser) list(item func()) {
	p.nested(func() {
		for item(); p.Accept(","); {
			item()
		}
		p.Expect("}", ",")
	})
}

// prefix parses what starts with a name: a message, or else a variable.
func (p *parser) prefix(t *term, name scan.Token) {
	route := cfsm.Interaction{From: cfsm.Role(name.Text), To: p.role}
	sends := p.Is("!")
	switch {
	case p.role == "" && p.Accept("->"):
		route.To = cfsm.Role(p.ExpectName("a role", false).Text)
		p.Expect(":")
	case p.role != "" && p.Accept("!", "?"):
		if p.peers = append(p.peers, name); sends {
			route.From, route.To = route.To, route.From
		}
	default:
		for i, binder := range slices.Backward(p.scope) {
			if t.name, t.binder = name.Text, binder; binder.name == name.Text {
				if i >= p.guarded {
					p.Fail(name, "%s loops without a message", name)
					t.binder = nil
				}
				return
			}
		}
		t.binder = nil
		p.Fail(name, "%s is not a variable of an enclosing \"rec\", and no message follows it", name)
		return
	}
	if route.From == route.To && p.role == "" {
		p.Fail(name, "%s talks to itself", name)
	}
	if p.role == "" && p.Accept("{") {
		p.list(func() { p.branch(t, route, sends) })
	} else {
		p.branch(t, route, sends)
	}
}

func (p *parser) branch(t *term, route cfsm.Interaction, sends bool) {
	label := p.ExpectName("a message", true)
	route.Label = cfsm.Label(label.Text)
	if slices.ContainsFunc(t.branches, func(b branch) bool { return b.Label == route.Label }) {
		p.Fail(label, "this choice has two branches named %s", label)
	}
	if p.depth++; p.depth > maxDepth {
		p.Fail(label, "more than %d messages in a row", maxDepth)
	}
	guarded, next := p.guarded, &term{line: label.Line}
	if p.guarded = len(p.scope); p.Accept(".", ";") {
		next = p.term()
	} else if !p.Is("") && !p.Is(",") && !p.Is("}") {
		p.Expect(";")
	}
	t.branches, p.guarded = append(t.branches, branch{route, next, sends}), guarded
	p.depth--
}
