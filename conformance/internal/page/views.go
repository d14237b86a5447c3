package page

import (
	"bytes"
	"strconv"
)

const frameHelp = "Arrow keys move it, plus and minus zoom, and 0 fits it to the screen."

func (a *article) openView(v view) {
	a.line(`<section id="%s-%s" class="view %s" data-view="%s" aria-label="%s"><h2>%s</h2>`,
		a.id, v.name, v.name, v.name, v.title, v.title)
}

func (a *article) writeCollaboration(pins []marks) {
	a.openView(collaborationView)
	a.line(`<ul class="tools legend scripted" aria-hidden="true"><li class="stands">stands here</li>` +
		`<li class="taken">way taken</li><li class="about">part of the finding</li></ul>`)
	a.line(`<div class="stage">`)
	a.writeFrame("The collaboration", a.Collaborations, 0, pins)
	a.line(`</div>`)
	hint := "Drag to move the diagram, and scroll to zoom."
	if len(a.causes) > 0 {
		hint = "Choose a finding to see it on the diagram. Drag to move, and scroll to zoom."
	}
	a.line(`<div class="foot scripted"><p class="caption">%s</p>`, hint)
	a.writeZoom()
	a.line(`</div></section>`)
}

func (a *article) writeChoreography(pins []marks) {
	c := a.Choreography
	a.openView(choreographyView)
	if c.Runs != nil {
		a.line(`<div class="tools scripted"><label>Part of <select class="part"><option value="">everyone</option>`)
		for _, role := range c.Roles {
			a.line(`<option value="%s">%s</option>`, role, role)
		}
		a.line(`</select></label>` +
			`<button type="button" data-do="play" aria-pressed="false">Play it yourself</button>` +
			`<button type="button" data-do="undo" hidden>Undo</button></div>`)
	}
	a.line(`<div class="stage">`)
	a.writeFrame("The choreography", []Picture{c.Picture}, len(a.Collaborations), pins)
	a.line(`</div><div class="foot"><p class="caption">%s</p>`, c.Caption)
	a.line(`<button type="button" class="scripted" data-do="source" hidden>Show in the collaboration</button>`)
	a.writeZoom()
	a.line(`</div></section>`)
}

// writeFrame writes a window on some pictures, which lie on one sheet so that a run can cross from one to another.
// They are numbered from first on, and those numbers index the marks.
func (a *article) writeFrame(label string, pictures []Picture, first int, marked []marks) {
	a.line(`<div class="frame" tabindex="0" role="group" aria-label="%s. %s"><div class="sheet">`, label, frameHelp)
	for i, picture := range pictures {
		a.line(`<figure data-picture="%s">`, strconv.Itoa(first+i))
		if len(pictures) > 1 {
			a.line(`<figcaption>%s <b>%s</b></figcaption>`, picture.File, picture.Part)
		}
		// The marks go last in the picture, so that nothing covers them.
		a.Write(bytes.TrimSuffix(bytes.TrimSpace(picture.SVG), []byte("</svg>")))
		a.line(`<g class="marks">`)
		if first+i < len(marked) {
			marked[first+i].write(a.writer, picture)
		}
		a.line(`</g></svg></figure>`)
	}
	a.line(`</div></div>`)
}

func (a *article) writeZoom() {
	a.line(`<div class="zoom scripted" role="group" aria-label="Zoom">`)
	a.iconButton("zoomOut", "Zoom out (−)", "M3 8h10")
	a.iconButton("zoomIn", "Zoom in (+)", "M3 8h10M8 3v10")
	a.iconButton("fit", "Fit to the screen (0)", "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4")
	a.line(`</div>`)
}
