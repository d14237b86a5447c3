package amend_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/bpmn/layout"
	"github.com/bpmnchor/bpmnchor/bpmn/svg"
	"github.com/bpmnchor/bpmnchor/testdata/sketch"
)

var claim = fromFile("testdata/claim.bpmn")

// source makes a drawn document, the same each time.
type source func(t testing.TB) *bpmn.Document

func fromFile(path string) source {
	return func(t testing.TB) *bpmn.Document {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		doc, err := bpmn.Read(path, data)
		require.NoError(t, err)
		return doc
	}
}

func fromSketch(text string) source {
	return func(t testing.TB) *bpmn.Document {
		doc, err := bpmn.Read("sketch", []byte(sketch.BPMN(text)))
		require.NoError(t, err)
		d, err := layout.Diagram(t.Context(), doc, doc.Collaborations[0], 0)
		require.NoError(t, err)
		doc.Diagrams = []*bpmn.Diagram{d}
		return doc
	}
}

// mapped moves every point of a drawing. Labels keep their size.
func (s source) mapped(to func(bpmn.Point) bpmn.Point) source {
	return func(t testing.TB) *bpmn.Document {
		doc := s(t)
		label := func(b bpmn.Rect) bpmn.Rect {
			if middle := to(centre(b)); b.Width > 0 {
				b.X, b.Y = middle.X-b.Width/2, middle.Y-b.Height/2
			}
			return b
		}
		for _, d := range doc.Diagrams {
			for i := range d.Shapes {
				shape := &d.Shapes[i]
				b := shape.Bounds
				p, q := to(bpmn.Point{X: b.X, Y: b.Y}), to(bpmn.Point{X: b.X + b.Width, Y: b.Y + b.Height})
				shape.Bounds = bpmn.Rect{X: min(p.X, q.X), Y: min(p.Y, q.Y)}
				shape.Bounds.Width, shape.Bounds.Height = max(p.X, q.X)-shape.Bounds.X, max(p.Y, q.Y)-shape.Bounds.Y
				shape.Label = label(shape.Label)
				shape.Vertical = to(bpmn.Point{X: 1}).X == to(bpmn.Point{}).X
			}
			for i := range d.Edges {
				d.Edges[i].Label = label(d.Edges[i].Label)
				for j, p := range d.Edges[i].Points {
					d.Edges[i].Points[j] = to(p)
				}
			}
		}
		return doc
	}
}

func transposed(p bpmn.Point) bpmn.Point { return bpmn.Point{X: p.Y, Y: p.X} }
func mirrored(p bpmn.Point) bpmn.Point   { return bpmn.Point{X: -p.X, Y: p.Y} }
func shrunk(p bpmn.Point) bpmn.Point     { return bpmn.Point{X: p.X*0.77 - 300.1, Y: p.Y*0.77 - 200.3} }

// jittered moves each node by a few pixels, with the ends of its lines, as a hand without a grid does.
func (s source) jittered(seed uint64) source {
	return func(t testing.TB) *bpmn.Document {
		doc, random := s(t), rand.New(rand.NewPCG(seed, 1))
		d := doc.Diagrams[0]
		p := pictureOf(doc, d)
		offsets := map[string]bpmn.Point{}
		for i, shape := range d.Shapes {
			if n := p.nodes[shape.Element]; n != nil && len(n.Nodes) == 0 {
				by := bpmn.Point{X: random.Float64()*12 - 6, Y: random.Float64()*12 - 6}
				offsets[n.ID] = by
				d.Shapes[i].Bounds.X += by.X
				d.Shapes[i].Bounds.Y += by.Y
			}
		}
		for _, e := range d.Edges {
			if f := p.flows[e.Element]; f != nil {
				first, last := &e.Points[0], &e.Points[len(e.Points)-1]
				first.X, first.Y = first.X+offsets[f.Source].X, first.Y+offsets[f.Source].Y
				last.X, last.Y = last.X+offsets[f.Target].X, last.Y+offsets[f.Target].Y
			}
		}
		return doc
	}
}

// tally counts the drawings that were amended, and those that have got a blemish.
type tally struct{ all, blemished int }

// try makes up to three random edits, and checks the amended drawing.
func (c *tally) try(t *testing.T, name string, load source, seed int) {
	t.Helper()
	before := load(t)
	e := edit(before, seed)
	if len(before.Diagrams) == 0 {
		return
	}
	made := []string{e.editAtRandom(seed)}
	for range max(0, seed%4-1) {
		made = append(made, e.editAtRandom(e.random.IntN(len(edits))))
	}
	name = fmt.Sprintf("%s-%d-%s", name, seed, strings.ReplaceAll(strings.Join(made, "+"), " ", "_"))
	require.NoError(t, layout.Amend(t.Context(), before, e.Document), name)
	faults, blemishes := newFaults(before, e.Document)
	assert.Empty(t, faults, name)
	c.all++
	if len(blemishes) > 0 {
		c.blemished++
		t.Log(name, blemishes)
	}
	keep(t, name, before, e.Document)
}

// keep saves the drawing if BPMNCHOR_KEEP names a folder.
func keep(t *testing.T, name string, original, doc *bpmn.Document) {
	t.Helper()
	folder := os.Getenv("BPMNCHOR_KEEP")
	if folder == "" {
		return
	}
	extension, data := ".svg", svg.SVG(doc, doc.Diagrams[0])
	// A sketch has no file, and a drawing that a test has turned cannot be written into its own.
	if file, err := os.ReadFile(doc.File); err == nil {
		if rewritten, err := bpmn.Rewrite(t.Context(), file, original, doc); err == nil {
			extension, data = ".bpmn", rewritten
		}
	}
	require.NoError(t, os.WriteFile(filepath.Join(folder, name+extension), data, 0o600))
}

// seeds is a count, times BPMNCHOR_SEEDS.
func seeds(count int) int {
	factor, _ := strconv.Atoi(os.Getenv("BPMNCHOR_SEEDS"))
	return count * max(1, factor)
}

func (c *tally) check(t *testing.T) {
	t.Helper()
	t.Logf("%d of %d drawings have a blemish", c.blemished, c.all)
	assert.LessOrEqual(t, c.blemished*10, c.all)
}

func TestRandomEditsLeaveOurDrawingsTidy(t *testing.T) {
	var c tally
	order := fromFile("../../../../testdata/order.bpmn")
	for seed := range seeds(len(edits)) {
		c.try(t, "order", order, seed)
		c.try(t, "claim", claim, seed)
		drawn := fromSketch(sketch.Random(uint64(seed)).Sketch())
		c.try(t, "sketch", drawn, seed)
		switch seed % 4 {
		case 0:
			c.try(t, "transposed", claim.mapped(transposed), seed)
		case 1:
			c.try(t, "mirrored", drawn.mapped(mirrored), seed)
		case 2:
			c.try(t, "shrunk", claim.mapped(shrunk), seed)
		default:
			c.try(t, "jittered", drawn.jittered(uint64(seed)), seed)
		}
	}
	c.check(t)
}

func TestRandomEditsLeaveTheCorpusTidy(t *testing.T) {
	const corpus = "../../../../../shared/corpus/"
	miwg, _ := filepath.Glob(corpus + "miwg/*/*.bpmn")
	fbpmn, _ := filepath.Glob(corpus + "fbpmn/*.bpmn")
	files := slices.Concat(miwg, fbpmn)
	if len(files) == 0 {
		require.Empty(t, os.Getenv("BPMNCHOR_REQUIRE_ALL"), "the corpus is missing")
		t.Skip("needs the corpus in ../shared/corpus")
	}
	var c tally
	// Tools export the same few models, so a run takes every fifth file. Five times the seeds take all.
	const stride = 5
	for seed := range seeds(len(files) / stride) {
		file := files[seed*stride%len(files)]
		c.try(t, filepath.Base(filepath.Dir(file))+"-"+filepath.Base(file), fromFile(file), seed)
	}
	c.check(t)
}
