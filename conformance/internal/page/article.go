package page

import "slices"

// article writes one exhibit. The ids of its parts begin with its own, so that those of two articles never clash.
type article struct {
	*writer
	*Exhibit
	id     string
	atlas  atlas
	causes []cause
}

// view is one of the tabs. Its name is also its class.
type view struct{ name, title string }

var (
	collaborationView = view{"collaboration", "Collaboration"}
	choreographyView  = view{"choreography", "Choreography"}
	repairView        = view{"repair", "Repair"}
)

func newArticle(w *writer, id string, exhibit *Exhibit) *article {
	a := &article{writer: w, Exhibit: exhibit, id: id, causes: arrange(exhibit.Findings)}
	a.atlas = slices.Clone(exhibit.Collaborations)
	if c := exhibit.Choreography; c != nil && !c.Derived {
		a.atlas = append(a.atlas, c.Picture)
	}
	return a
}

func (a *article) views() (views []view) {
	if len(a.Collaborations) > 0 {
		views = append(views, collaborationView)
	}
	if a.Choreography != nil {
		views = append(views, choreographyView)
	}
	if a.Repair != nil {
		views = append(views, repairView)
	}
	return views
}

func (a *article) write(isOneOfSeveral bool) {
	a.line(`<article id="%s" aria-labelledby="%s-title">`, a.id, a.id)
	a.writeBanner(isOneOfSeveral)
	a.writeTabs()
	pins := a.pins()
	if len(a.Collaborations) > 0 {
		a.writeCollaboration(pins)
	}
	if a.Choreography != nil {
		a.writeChoreography(pins)
	}
	a.writeFindings()
	if a.Repair != nil {
		a.writeRepair()
	}
	a.line(`<p class="spoken scripted" role="status"></p>`)
	a.writeData()
	a.line(`</article>`)
}

func (a *article) writeBanner(linksToOverview bool) {
	a.line(`<header class="banner %s">`, string(a.Tone))
	if linksToOverview {
		a.line(`<a class="back" href="#models">` + icon("M10 3L5 8l5 5") + `All models</a>`)
	}
	a.line(`<h1 id="%s-title" tabindex="-1" title="%s"><b>%s</b> <span>%s</span></h1>`, a.id, a.File, a.Name, a.File)
	a.line(`<p class="verdict">`+toneIcons[a.Tone]+`<span><strong>%s.</strong> %s</span></p>`, a.Status, a.Summary)
	a.line(`</header>`)
}

func (a *article) writeTabs() {
	views := a.views()
	if len(views) == 0 {
		return
	}
	a.line(`<div class="tabs scripted" role="tablist" aria-label="Views">`)
	for _, v := range views {
		a.line(`<button type="button" role="tab" data-view="%s" aria-controls="%s-%s">%s</button>`,
			v.name, a.id, v.name, v.title)
	}
	a.line(`</div>`)
}
