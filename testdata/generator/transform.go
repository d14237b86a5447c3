package generator

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"
)

// WithIdleHandler returns a copy with an error boundary event or event sub-process that nothing throws to, and that
// does nothing. It cannot make an unsafe model safe.
func (m *Model) WithIdleHandler(seed uint64) *Model {
	return m.withListener(seed, &node{trigger: "error", code: "neverThrown"}, true)
}

// WithIdleTimer returns a copy with a repeating timer that does not interrupt, and does nothing. It cannot make an
// unsafe model safe.
func (m *Model) WithIdleTimer(seed uint64) *Model {
	return m.withListener(seed, &node{trigger: "timer", cycle: true}, false)
}

// withListener spares tasks, since a boundary event would make a second token wait for the first.
func (m *Model) withListener(seed uint64, event *node, interrupts bool) *Model {
	b := &builder{Model: m.clone(), random: newRandom(seed)}
	place := pick(b.random, b.nodes...)
	p := &path{builder: b, pool: place.pool, parent: place.parent}
	var reaction *path
	if sub := b.node(place.parent); sub != nil && !sub.isHandler() && b.oneIn(2) {
		reaction = p.inside(sub.parent).boundary(sub, event, interrupts)
	} else {
		reaction = p.handler(place.parent, event, interrupts)
	}
	reaction.task()
	reaction.end()
	return b.Model
}

// Renamed writes the model with other ids and names, which sort in another order. [OriginalNames] undoes that.
func (m *Model) Renamed(seed uint64) []byte {
	doc := m.document()
	for _, e := range doc.FindElements("//*") {
		for i, attribute := range e.Attr {
			isName := slices.Contains([]string{"id", "name", "default", "calledElement", "processId"}, attribute.Key)
			if attribute.Value == messageName {
				continue
			}
			isName = isName || e.Tag != "setting" && slices.Contains(nameValues, attribute.Key)
			if isName || strings.HasSuffix(attribute.Key, "Ref") || strings.HasSuffix(attribute.Key, "Code") {
				e.Attr[i].Value = rename(attribute.Value, seed)
			}
		}
		if e.Tag == "flowNodeRef" || e.Tag == "inputParameter" || e.Tag == "eventType" {
			e.SetText(rename(e.Text(), seed))
		}
	}
	return written(doc)
}

// RenamedDecisions gives [Model.SharedDecisions] with the ids that they have in [Model.Renamed].
func (m *Model) RenamedDecisions(seed uint64) (pairs [][2]string) {
	for _, pair := range m.SharedDecisions() {
		pairs = append(pairs, [2]string{rename(pair[0], seed), rename(pair[1], seed)})
	}
	return pairs
}

// rename gives the spellings of one name the same prefix, so that they stay one name.
func rename(name string, seed uint64) string {
	hash := fnv.New32a()
	fmt.Fprintln(hash, strings.ToLower(strings.ReplaceAll(name, " ", "")), seed)
	return fmt.Sprintf("x%08x_%s", hash.Sum32(), name)
}

var renaming = regexp.MustCompile(`x[0-9a-f]{8}_`)

// OriginalNames turns the names in a text back into those before [Model.Renamed].
func OriginalNames(text string) string { return renaming.ReplaceAllString(text, "") }

// Reordered writes the model with the children of each element in a random order.
func (m *Model) Reordered(seed uint64) []byte {
	doc := m.document()
	shuffle(doc.Root(), newRandom(seed))
	return written(doc)
}

func shuffle(e *etree.Element, random *rand.Rand) {
	children := e.ChildElements()
	for _, i := range random.Perm(len(children)) {
		e.AddChild(children[i])
		shuffle(children[i], random)
	}
}
