package server

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
)

// request brings its own files, or else names a version of a model in the folder.
type request struct {
	studio.Request
	Model   string `json:"model"`
	Version string `json:"version"`
}

const (
	// maxBody is the largest file in base 64, with a megabyte for the rest.
	maxBody = bpmn.MaxSize/3*4 + 1<<20
	// uploadTime keeps a stalled upload from holding its place for ever.
	uploadTime = time.Minute
)

var (
	errTooLarge  = errors.New("the files are larger than 64 MB")
	errNoModel   = errors.New("the folder has no such model")
	errMalformed = errors.New("the request cannot be read")
)

// idOf is how requests name a model. Unlike its name, that passes through JSON even if it is not UTF-8.
func idOf(name string) string { return (&url.URL{Path: name}).EscapedPath() }

func nameOf(id string) (name string, allowed bool) {
	name, err := url.PathUnescape(id)
	return name, err == nil && mayBeModel(name)
}

func (s *Server) answer(w http.ResponseWriter, r *http.Request) {
	// A form of another site cannot send this type, even in a browser that does not say where a request comes from.
	if r.Header.Get("Content-Type") != "application/json" {
		http.Error(w, "The request must be JSON.", http.StatusUnsupportedMediaType)
		return
	}
	if s.requests.Acquire(r.Context(), 1) != nil {
		return
	}
	defer s.requests.Release(1)
	var reply studio.Reply
	asked, err := readRequest(w, r)
	if err == nil {
		reply, err = s.carryOut(r.Context(), asked)
	}
	if err != nil {
		reply.Problem = sentence(err)
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(statusOf(err))
	_ = json.NewEncoder(w).Encode(reply) // a page that has gone needs no answer
}

func readRequest(w http.ResponseWriter, r *http.Request) (asked request, err error) {
	if r.ContentLength > maxBody {
		return asked, errTooLarge
	}
	// The server lifts the deadline at the end of the body. Where none can be set, the limit on size still holds.
	_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(uploadTime))
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	if _, exceeded := errors.AsType[*http.MaxBytesError](err); exceeded {
		return asked, errTooLarge
	}
	if err == nil {
		err = json.Unmarshal(body, &asked)
	}
	if err != nil {
		return asked, fmt.Errorf("%w: %w", errMalformed, err)
	}
	return asked, nil
}

func (s *Server) carryOut(ctx context.Context, asked request) (studio.Reply, error) {
	s.folder.root.renew()
	if asked.Model == "" {
		options, _, err := s.analysis()
		if err != nil {
			return studio.Reply{}, err
		}
		return studio.Answer(ctx, options, asked.Request), nil
	}
	name, allowed := nameOf(asked.Model)
	if !allowed || s.folder.fingerprint(name) == absent {
		return studio.Reply{}, errNoModel
	}
	u := s.unitOf(name)
	if u.version != asked.Version {
		return studio.Reply{}, errStale
	}
	options, files, err := s.load(u)
	if err != nil {
		s.recordFailure(u, err)
		return studio.Reply{}, err
	}
	asked.Files = files
	asked.Focus = s.pathOf(name)
	reply := studio.Answer(ctx, options, asked.Request)
	if ctx.Err() == nil && asked.Task == studio.Check {
		s.record(u, reply.Verdicts)
	}
	return reply, nil
}

func statusOf(err error) int {
	switch {
	case err == nil:
		return http.StatusOK
	case errors.Is(err, errStale):
		return http.StatusConflict
	case errors.Is(err, errNoModel):
		return http.StatusNotFound
	case errors.Is(err, errTooLarge):
		return http.StatusRequestEntityTooLarge
	case errors.Is(err, errMalformed):
		return http.StatusBadRequest
	default:
		return http.StatusUnprocessableEntity
	}
}

// sentence takes one of this package's errors, which all begin with a letter of ASCII.
func sentence(err error) string {
	text := err.Error()
	return strings.ToUpper(text[:1]) + strings.TrimSuffix(text[1:], ".") + "."
}
