package page

import (
	"cmp"
	"encoding/base64"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// change is what an edit does to an element, in the word that marks it.
type change string

const (
	added   change = "new"
	changed change = "changed"
	removed change = "removed"
)

func (a *article) editID(index int) string { return a.id + "-edit-" + strconv.Itoa(index) }

func editBadge(index int) badge { return badge{kind: "edit", number: strconv.Itoa(index + 1)} }

func (a *article) writeRepair() {
	r := a.Repair
	a.openView(repairView)
	if len(r.Before) > 0 && len(r.After) > 0 {
		a.line(`<div class="tools scripted"><div class="choice" role="group" aria-label="What to show">` +
			`<button type="button" data-side="before">Before</button>` +
			`<button type="button" data-side="after">After</button>` +
			`<button type="button" data-side="both">Both</button></div></div>`)
		a.line(`<div class="stage"><div class="side before"><h3>Before</h3>`)
		a.writeFrame("The model before the repair", r.Before, 0, a.changes(r.Before, r.After, removed))
		a.line(`</div><div class="side after"><h3>After</h3>`)
		a.writeFrame("The model after the repair", r.After, 0, a.changes(r.After, r.Before, added))
		a.line(`</div></div><div class="foot"><p class="caption">` +
			`New flows have a solid band, changed ones are dotted, and removed ones are dashed.</p>`)
		a.writeZoom()
		a.line(`</div>`)
	}
	a.writeEdits()
	a.line(`</section>`)
}

// changes marks the edits on the pictures of one side. An element that the other side lacks has the given change.
func (a *article) changes(side, other atlas, lacking change) []marks {
	marked := make([]marks, len(side))
	for number, picture := range side {
		m := &marked[number]
		for index, edit := range a.Repair.Edits {
			drawn := slices.DeleteFunc(slices.Clone(edit.Elements), func(id string) bool { return !picture.draws(id) })
			if len(drawn) == 0 {
				continue
			}
			// The number goes on a step if there is one, since on a flow it would cover the label.
			isShape := func(id string) bool { return len(picture.Lines[id]) == 0 }
			pinned := drawn[max(slices.IndexFunc(drawn, isShape), 0)]
			p := pin{badge: editBadge(index), element: pinned, target: a.editID(index), title: edit.Text}
			m.pins = append(m.pins, p)
			for _, id := range drawn {
				h := halo{element: id, change: lacking, edit: index}
				if other.draws(Ref{File: picture.File, ID: id}) {
					h.change = changed
				}
				m.halos = append(m.halos, h)
			}
		}
	}
	return marked
}

func (a *article) writeEdits() {
	r := a.Repair
	a.line(`<div class="panel edits"><h3>The repair</h3>`)
	if r.Passes {
		a.line(`<p class="outcome passed">` + toneIcons[Passed] + `After this repair the model passes the check.</p>`)
	} else {
		a.line(`<p class="outcome qualified">` + toneIcons[Qualified] +
			`This mends a part. The model still does not pass the check.</p>`)
	}
	for _, file := range r.Files {
		name := mendedName(file.Name)
		a.line(`<a class="button download" download="%s" href="data:application/octet-stream;base64,%s">`+
			icon("M8 2v8M4.5 7L8 10.5 11.5 7M3 13.5h10")+`Download %s</a>`,
			name, base64.StdEncoding.EncodeToString(file.Content), name)
	}
	a.line(`<ol>`)
	for index, edit := range r.Edits {
		a.line(`<li><a id="%s" class="edit" href="#%s" data-edit="%s">`,
			a.editID(index), a.editID(index), strconv.Itoa(index))
		editBadge(index).write(a.writer)
		a.line(`<span>%s`, edit.Text)
		a.writeAgreement(edit)
		a.line(`</span></a></li>`)
	}
	a.line(`</ol>`)
	a.line(`</div>`)
}

func (a *article) writeAgreement(edit Edit) {
	if edit.AddsMessage {
		a.line(`<em class="agreement">This adds a message, so the partner must agree.</em>`)
	}
}

// mendedName is "order-mended.bpmn" for "models/order.bpmn". It keeps the ending, by which some engines find a model.
func mendedName(file string) string {
	base := filepath.Base(file)
	stem := strings.TrimSuffix(strings.TrimSuffix(base, filepath.Ext(base)), ".bpmn20")
	return stem + "-mended" + cmp.Or(base[len(stem):], ".bpmn")
}
