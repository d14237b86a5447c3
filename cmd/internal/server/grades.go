package server

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
)

// gradeBook holds the latest verdict of each model.
type gradeBook struct {
	mutex   sync.Mutex
	entries map[string]graded
}

type graded struct {
	version string
	verdict studio.Verdict
}

func (b *gradeBook) put(name string, entry graded) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.entries == nil {
		b.entries = map[string]graded{}
	}
	b.entries[name] = entry
}

// verdict never returns that of another version.
func (b *gradeBook) verdict(name, version string) (verdict studio.Verdict, known bool) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if entry := b.entries[name]; entry.version == version {
		return entry.verdict, true
	}
	return studio.Verdict{}, false
}

// keepOnly takes sorted names.
func (b *gradeBook) keepOnly(names []string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	maps.DeleteFunc(b.entries, func(name string, _ graded) bool {
		_, found := slices.BinarySearch(names, name)
		return !found
	})
}

func (s *Server) record(u unit, verdicts map[string]studio.Verdict) {
	for _, name := range u.names {
		s.grades.put(name, graded{version: u.version, verdict: verdicts[s.pathOf(name)]})
	}
}

// recordFailure marks the models of a unit that could not be loaded.
func (s *Server) recordFailure(u unit, err error) {
	if errors.Is(err, errStale) {
		return
	}
	verdict := studio.Verdict{Grade: studio.Unusable, Status: "not checked"}
	for _, name := range u.names {
		s.grades.put(name, graded{version: u.version, verdict: verdict})
	}
}

// firstTry is enough for all but the hardest models, which thus cannot hold up the rest of the list.
const firstTry = time.Second

// gradeAll finds the verdicts that are not known yet.
func (s *Server) gradeAll(ctx context.Context, units []unit) {
	if s.grading.Acquire(ctx, 1) != nil {
		return
	}
	defer s.grading.Release(1)
	if len(units) > 1 {
		for _, u := range units {
			brief, cancel := context.WithTimeout(ctx, firstTry)
			s.grade(brief, u)
			cancel()
		}
	}
	for _, u := range units {
		s.grade(ctx, u)
	}
}

func (s *Server) isGraded(u unit) bool {
	_, known := s.grades.verdict(u.names[0], u.version)
	return known
}

func (s *Server) grade(ctx context.Context, u unit) {
	if ctx.Err() != nil || s.isGraded(u) {
		return
	}
	options, files, err := s.load(u)
	if err != nil {
		s.recordFailure(u, err)
		return
	}
	if verdicts := studio.Verdicts(ctx, options, files); ctx.Err() == nil {
		s.record(u, verdicts)
	}
}
