package finding

import (
	"errors"
	"fmt"
	"path"
	"runtime"
	"strings"

	"github.com/bpmnchor/bpmnchor/bpmn"
	"github.com/bpmnchor/bpmnchor/cfsm"
	"github.com/bpmnchor/bpmnchor/conformance/internal/phrase"
	"github.com/bpmnchor/bpmnchor/conformance/internal/rule"
	"github.com/bpmnchor/bpmnchor/conformance/internal/work"
)

// Inexpressible is the error of a format that cannot say what the model does.
type Inexpressible struct{ Reason error }

func (e Inexpressible) Error() string { return e.Reason.Error() }

// SyntaxError is a fault in a text file.
type SyntaxError struct {
	File string
	*cfsm.SyntaxError
}

// OfError is the finding for an error that ended the work. It keeps apart "your file is wrong", "this format cannot
// say it", "a limit was reached" and, for whatever is none of these, "our bug".
func OfError(err error, settings work.Settings) Finding {
	if unusable, is := errors.AsType[*bpmn.Error](err); is {
		return New(rule.InvalidInput, unusable.Cause, &cfsm.Origin{File: unusable.File, Line: unusable.Line})
	}
	if syntax, is := errors.AsType[*SyntaxError](err); is {
		f := New(rule.InvalidInput, syntax.Cause, &cfsm.Origin{File: syntax.File, Line: syntax.Line})
		f.Column = syntax.Column
		return f
	}
	if _, is := errors.AsType[Inexpressible](err); is {
		return New(rule.NotExpressible, phrase.Capitalised(err.Error())+".")
	}
	if work.IsLimit(err) {
		return New(rule.BoundReached, "The work stopped undecided "+settings.Advice(err))
	}
	return New(rule.InternalError, "This is a bug in bpmnchor, not in your model: "+err.Error())
}

// Guard does some work, and returns a panic in it as an error.
func Guard(do func() error) (err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("%v, in %s", problem, culprit())
		}
	}()
	return do()
}

// culprit names the function of ours that is panicking, for the bug report.
func culprit() string {
	const (
		ownFrames = 3  // runtime.Callers, culprit and the deferred function
		depth     = 32 // ample for the frames of the runtime and of libraries above ours
	)
	callers := make([]uintptr, depth)
	count := runtime.Callers(ownFrames, callers)
	frames := runtime.CallersFrames(callers[:count])
	for {
		frame, more := frames.Next()
		if !more || strings.Contains(frame.Function, "bpmnchor") {
			return fmt.Sprintf("%s:%d", path.Base(frame.Function), frame.Line)
		}
	}
}
