package choreo

import "github.com/bpmnchor/bpmnchor/bpmn/meaning/internal/tokennet"

// PlainNet builds the token net, for a play without reductions.
func (c *Choreography) PlainNet() *tokennet.Net {
	return tokennet.Build(c.graph, c.messaging, tokennet.Options{})
}
