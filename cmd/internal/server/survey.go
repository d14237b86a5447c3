package server

import (
	"context"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
)

// listing is the models of the folder.
type listing struct {
	Title  string  `json:"title"`
	Models []model `json:"models"`
	// Problem says why the folder cannot be listed.
	Problem string `json:"problem,omitempty"`
}

type model struct {
	ID   string `json:"id"`
	Name string `json:"name"`
	// Verdict is left out until it is known.
	Verdict studio.Verdict `json:"verdict,omitzero"`
}

// surveyInterval is the time between two looks at the whole folder.
const surveyInterval = 200 * time.Millisecond

// survey sends the listing whenever it changes, and has the missing verdicts found. It leaves out that of the open
// model, which the page's own request brings sooner.
func (s *Server) survey(ctx context.Context, open string, send func(event)) {
	grader := grader{server: s}
	defer grader.stop()
	var sent *listing
	for {
		began := time.Now()
		names, err := s.folder.list(ctx)
		if ctx.Err() != nil {
			return
		}
		s.grades.keepOnly(names)
		units := s.unitsOf(names)
		current := s.listingOf(units)
		if err != nil {
			current.Problem = sentence(fmt.Errorf("the folder cannot be read: %w", err))
		}
		if !reflect.DeepEqual(current, sent) {
			send(event{Listing: current})
			sent = current
		}
		grader.keepAt(ctx, slices.DeleteFunc(units, func(u unit) bool {
			return slices.Contains(u.names, open) || s.isGraded(u)
		}))
		if !pause(ctx, surveyInterval, began) {
			return
		}
	}
}

func (s *Server) listingOf(units []unit) *listing {
	l := &listing{Title: filepath.Base(s.folder.root.path), Models: []model{}}
	for _, u := range units {
		for _, name := range u.names {
			verdict, _ := s.grades.verdict(name, u.version)
			l.Models = append(l.Models, model{ID: idOf(name), Name: name, Verdict: verdict})
		}
	}
	return l
}

// grader finds verdicts in the background.
type grader struct {
	server *Server
	// versions holds those of the units that it was last given, and work ends when it is through with them.
	versions map[string]bool
	work     <-chan struct{}
	cancel   context.CancelFunc
	running  sync.WaitGroup
}

// keepAt sees to it that the units get their verdicts. It starts anew if one is new, which drops stale work.
func (g *grader) keepAt(ctx context.Context, units []unit) {
	isNew := func(u unit) bool { return !g.versions[u.version] }
	if g.isBusy() && len(units) > 0 && !slices.ContainsFunc(units, isNew) {
		return
	}
	g.stop()
	if len(units) == 0 {
		return
	}
	g.versions = map[string]bool{}
	for _, u := range units {
		g.versions[u.version] = true
	}
	ctx, cancel := context.WithCancel(ctx)
	g.work = ctx.Done()
	g.cancel = cancel
	g.running.Go(func() {
		defer cancel()
		g.server.gradeAll(ctx, units)
	})
}

func (g *grader) isBusy() bool {
	select {
	case <-g.work:
		return false
	default:
		return g.work != nil
	}
}

func (g *grader) stop() {
	if g.cancel != nil {
		g.cancel()
	}
	g.running.Wait()
}
