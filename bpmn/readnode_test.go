package bpmn

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestRepetitions(t *testing.T) {
	for cycle, want := range map[string]int{
		"R3/PT1H": 3, " R12/2030-01-01T00:00:00Z/P1D\n": 12, "R/PT1H": 0, "R-1/PT1H": 0, "0 0/5 * * * ?": 0,
		"${cycle}": 0, "R99999999999999999999/P1D": math.MaxInt,
	} {
		assert.Equal(t, want, repetitions(cycle), cycle)
	}
}

func TestConstant(t *testing.T) {
	for expression, want := range map[string]int{
		"3": 3, "${3}": 3, "#{ 12 }": 12, "=2": 2, "": 0, "-1": 0, "${suppliers.size()}": 0, "2 + 1": 0,
	} {
		assert.Equal(t, want, constant(expression), expression)
	}
}
