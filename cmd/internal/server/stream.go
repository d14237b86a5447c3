package server

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"sync"
	"time"
)

// event is a message to a page, with just one of its fields set.
type event struct {
	Listing *listing `json:"listing,omitempty"`
	// Version is that of the open model, or absent.
	Version *string `json:"version,omitempty"`
}

// stream sends events until the page goes away. The parameter "model" names the open model, if there is one.
func (s *Server) stream(w http.ResponseWriter, r *http.Request) {
	if !s.streams.TryAcquire(1) {
		http.Error(w, "Too many pages are open.", http.StatusServiceUnavailable)
		return
	}
	defer s.streams.Release(1)
	w.Header().Set("Content-Type", "text/event-stream")
	var writing sync.Mutex
	send := func(e event) {
		data, _ := json.Marshal(e) // it has only strings and lists
		writing.Lock()
		defer writing.Unlock()
		fmt.Fprintf(w, "data: %s\n\n", data)
		_ = http.NewResponseController(w).Flush() // a failure to write also ends the context
	}

	id := r.URL.Query().Get("model")
	open, allowed := nameOf(id)
	var following sync.WaitGroup
	defer following.Wait()
	if allowed {
		following.Go(func() { s.follow(r.Context(), open, send) })
	} else if id != "" {
		send(event{Version: new(absent)})
	}
	s.survey(r.Context(), open, send)
}

// pause waits between two looks, and tells whether to go on. After a look that took long it waits longer, so that
// looking takes at most a fifth of a core.
func pause(ctx context.Context, least time.Duration, lookBegan time.Time) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(max(least, 4*time.Since(lookBegan))):
		return true
	}
}
