//go:build js && wasm

// Command engine is the checker as WebAssembly, for the worker of the static site. It defines one function there:
//
//	bpmnchorAnswer(request, seconds, done)
//
// That answers a request of package studio within a time limit for each model, and calls done with the reply. Both
// are JSON.
package main

import (
	"context"
	"encoding/json"
	"runtime/debug"
	"syscall/js"
	"time"

	"github.com/bpmnchor/bpmnchor/cmd/internal/studio"
	"github.com/bpmnchor/bpmnchor/conformance"
)

// memoryLimit is half of what the command takes. The library stops work at three quarters of it, which leaves room for
// what is allocated at a stroke before a browser would end the whole tab.
const memoryLimit = 700 << 20

// growth lets the heap grow fivefold between collections, in percent. They have no second core to run on here.
const growth = 400

func main() {
	debug.SetGCPercent(growth)
	debug.SetMemoryLimit(memoryLimit)
	js.Global().Set("bpmnchorAnswer", js.FuncOf(func(_ js.Value, arguments []js.Value) any {
		request, seconds, done := arguments[0].String(), arguments[1].Float(), arguments[2]
		// A function that JavaScript has called must not wait for a timer, as the library's work may.
		go func() { done.Invoke(answer(request, time.Duration(seconds*float64(time.Second)))) }()
		return nil
	}))
	select {}
}

func answer(text string, timeout time.Duration) string {
	var request studio.Request
	var reply studio.Reply
	if err := json.Unmarshal([]byte(text), &request); err != nil {
		reply.Problem = "The request cannot be read: " + err.Error()
	} else {
		reply = studio.Answer(context.Background(), conformance.Options{Timeout: timeout}, request)
	}
	encoded, _ := json.Marshal(reply) // it has only strings, numbers and lists
	return string(encoded)
}
