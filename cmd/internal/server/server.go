// Package server serves the front end for the models in a folder, to a browser on the same machine.
//
// A page keeps one stream of events open, which gives it the list of models and the version of the open one. For each
// new version it asks for a result, and it drops the request if a newer version comes first. That ends the work. So
// the server does nothing while no page is open.
//
// Changes are found by looking, not by notices from the system. Those do not come from network drives or from the
// shared folders of containers, they need a handle for each file or folder, and they take paths that no os.Root
// confines. Looking also makes no difference between the ways in which editors save.
package server

import (
	"context"
	"errors"
	"net"
	"net/http"
	"path"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/bpmnchor/bpmnchor/cmd/internal/web"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// Options say what is served.
type Options struct {
	Folder   string
	Analysis conformance.Options
	// KeepConfig uses the configuration of Analysis even if the folder has one of its own.
	KeepConfig bool
	// Together joins the folder's processes.
	Together bool
}

const (
	// maxRequests lets a page check, repair and download at once, beside one more page. Further requests wait.
	maxRequests = 4
	// maxStreams is far more pages than anybody has in view.
	maxStreams = 32
)

// Server is an [http.Handler].
type Server struct {
	options Options
	folder  *folder
	grades  gradeBook
	routes  *http.ServeMux
	// grading lets the lists of all pages together keep only one core busy.
	requests, streams, grading *semaphore.Weighted
}

// New opens the folder. The caller must close the server.
func New(options Options) (*Server, error) {
	root, err := openRoot(options.Folder)
	if err != nil {
		return nil, err
	}
	s := &Server{
		options:  options,
		folder:   &folder{root: root, sightings: map[string]sighting{}},
		routes:   http.NewServeMux(),
		requests: semaphore.NewWeighted(maxRequests),
		streams:  semaphore.NewWeighted(maxStreams),
		grading:  semaphore.NewWeighted(1),
	}
	s.routes.HandleFunc("GET /events", s.stream)
	s.routes.HandleFunc("POST /answer", s.answer)
	for name, content := range web.Served().Files() {
		s.routeFile(name, content)
	}
	return s, nil
}

func (s *Server) routeFile(name string, content []byte) {
	// Package mime would ask the system, and Windows often calls JavaScript plain text.
	mediaType := map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript"}[path.Ext(name)]
	if name == web.Index {
		name = "{$}"
	}
	s.routes.HandleFunc("GET /"+name, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
		_, _ = w.Write(content) // a page that has gone needs no answer
	})
}

// Close lets go of the folder.
func (s *Server) Close() error { return s.folder.root.close() }

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	protect(w.Header())
	if !isFromOwnPage(r) {
		http.Error(w, "bpmnchor answers only its own page. Type or paste the address that it has printed.",
			http.StatusForbidden)
		return
	}
	s.routes.ServeHTTP(w, r)
}

// Serve answers requests until the context ends, which also ends the work on them.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:           s,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       time.Minute,
	}
	// Nothing is written, so there is nothing to wait for.
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
