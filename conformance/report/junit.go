package report

import (
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// renderJUnit writes a test case for each model. It has a failure for errors in the model, and an error if there is
// no verdict.
func renderJUnit(results []*conformance.Result, _ Options) ([]byte, error) {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	suites := doc.CreateElement("testsuites")
	suite := suites.CreateElement("testsuite")
	var failures, errors int
	for _, result := range results {
		testCase := suite.CreateElement("testcase")
		testCase.CreateAttr("classname", toolName)
		testCase.CreateAttr("name", strings.TrimSpace(result.File+" "+result.Model+" "+result.Choreography))
		testCase.CreateAttr("file", result.File)
		switch result.ExitCode() {
		case conformance.ExitPassed:
			testCase.CreateElement("system-out").SetText(plainText(result))
		case conformance.ExitErrors:
			failures++
			describeProblem(testCase.CreateElement("failure"), result)
		default:
			errors++
			describeProblem(testCase.CreateElement("error"), result)
		}
	}
	for _, element := range []*etree.Element{suites, suite} {
		element.CreateAttr("name", toolName)
		element.CreateAttr("tests", strconv.Itoa(len(results)))
		element.CreateAttr("failures", strconv.Itoa(failures))
		element.CreateAttr("errors", strconv.Itoa(errors))
	}
	// Without this, a line break in an attribute would be read back as a space.
	doc.WriteSettings.CanonicalAttrVal = true
	doc.Indent(2)
	return doc.WriteToBytes()
}

// describeProblem gives a failure or an error the result's text, with its first finding as the headline.
func describeProblem(problem *etree.Element, result *conformance.Result) {
	problem.SetText(plainText(result))
	if len(result.Findings) > 0 {
		problem.CreateAttr("type", string(result.Findings[0].Rule))
		problem.CreateAttr("message", result.Findings[0].Message)
	}
}
