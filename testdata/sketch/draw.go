package sketch

import (
	"fmt"
	"strings"
)

// Sketch draws the system.
func (s System) Sketch() string {
	w := &drawer{}
	for _, role := range s.Roles() {
		if s[role] == nil {
			fmt.Fprintln(w, "box", role)
			continue
		}
		fmt.Fprintln(w, "pool", role)
		w.process(s[role])
	}
	return w.String()
}

// drawer writes a sketch with one node or one arrow on each line. Its methods return the id of the last node.
type drawer struct {
	strings.Builder
	count int
	// within places nodes in a sub-process.
	within string
}

func (w *drawer) node(words string) string {
	w.count++
	id := fmt.Sprintf("x%05d", w.count)
	fmt.Fprintf(w, "%s=%s%s\n", id, words, w.within)
	return id
}

func (w *drawer) flow(from, to string) { fmt.Fprintln(w, from, "->", to) }

// next adds a node after another.
func (w *drawer) next(from, words string) string {
	id := w.node(words)
	w.flow(from, id)
	return id
}

// process draws a term between a start and an end event.
func (w *drawer) process(t *Term) {
	start := "start"
	if t.Op == Called {
		start = "start/message ?" + t.Parts[0].Peer + ":" + t.Parts[0].Label
		t = Of(Seq, t.Parts[1:]...)
	}
	last := w.draw(t, w.node(start))
	w.next(last, "end")
}

// draw adds a term after a node.
func (w *drawer) draw(t *Term, at string) string {
	switch t.Op {
	case Send, Receive:
		return w.next(at, string(t.Op)+t.Peer+":"+t.Label)
	case Task, Timer:
		return w.next(at, string(t.Op))
	case Seq:
		for _, part := range t.Parts {
			at = w.draw(part, at)
		}
		return at
	case Loop:
		return w.loop(t.Parts[0], at)
	case Guard:
		return w.guard(t.Parts[0], t.Parts[1], at)
	default:
		return w.gateways(t, at)
	}
}

func (w *drawer) loop(choice *Term, at string) string {
	head := w.next(at, "xor")
	split := w.next(head, string(choice.Op))
	w.flow(w.draw(choice.Parts[0], split), head)
	return w.draw(choice.Parts[1], split)
}

// guard draws the body as a sub-process. The handler's first step becomes its boundary event.
func (w *drawer) guard(body, handler *Term, at string) string {
	sub := w.next(at, "sub")
	outer := w.within
	w.within = " in:" + sub
	w.process(body)
	w.within = outer

	trigger, rest := handler.Split()
	event := "boundary/timer"
	if trigger.Op == Receive {
		event = "boundary/message ?" + trigger.Peer + ":" + trigger.Label
	}
	handled := w.draw(rest, w.node(event+" @"+sub))
	merge := w.next(sub, "xor")
	w.flow(handled, merge)
	return merge
}

// gateways draws the parts of an Xor, Wait, And or Or between a split and a join.
func (w *drawer) gateways(t *Term, at string) string {
	split := w.next(at, string(t.Op))
	closing := t.Op
	if closing == Wait {
		closing = Xor
	}
	join := w.node(string(closing))
	for _, part := range t.Parts {
		w.flow(w.draw(part, split), join)
	}
	return join
}
