package server

import (
	"context"
	"runtime"
	"time"
)

const (
	// followInterval is the time between two looks at the open model. A change counts once two looks agree, since an
	// editor may be halfway through writing. That leaves 400 ms of half a second to check and show it.
	followInterval = 50 * time.Millisecond
	// vacancy is how long a file may be empty or missing in the course of a save.
	vacancy = 300 * time.Millisecond
	// reminderInterval is how often the version is repeated. A page whose request met a file in the middle of a save
	// then asks again, even if the save has changed nothing.
	reminderInterval = time.Second
)

// follow sends the version of a model, at once and whenever it changes.
func (s *Server) follow(ctx context.Context, name string, send func(event)) {
	if s.options.Together {
		// Until the folder has been listed, the model would be checked without its partners, and might pass.
		_, _ = s.folder.list(ctx) // the survey reports a failure
	}
	var announced, seen string
	var announcedAt, seenSince time.Time
	for {
		began := time.Now()
		version, isVacant := s.look(name)
		settled := version == seen && (!isVacant || time.Since(seenSince) >= vacancy)
		if version != seen {
			seen = version
			seenSince = began
		}
		isDue := version != announced || time.Since(announcedAt) >= reminderInterval
		if announcedAt.IsZero() || settled && isDue {
			send(event{Version: &version})
			announced = version
			announcedAt = began
		}
		if !pause(ctx, followInterval, began) {
			return
		}
	}
}

// look returns the version of a model, and whether its file is empty or missing.
func (s *Server) look(name string) (version string, isVacant bool) {
	s.folder.root.renew()
	var fingerprint string
	if runtime.GOOS == "windows" {
		// There an editor may fail to save a file while another program reads it.
		fingerprint = s.folder.fingerprint(name)
	} else {
		// Reading also finds a change that keeps both size and time.
		_, fingerprint, _ = s.folder.read(name)
	}
	if fingerprint == absent {
		return absent, true
	}
	return s.unitOf(name).version, fingerprint == fingerprintOf(nil)
}
