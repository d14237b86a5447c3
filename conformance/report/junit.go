package report

import (
	"fmt"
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
	names := testNames(results)
	for i, result := range results {
		testCase := suite.CreateElement("testcase")
		testCase.CreateAttr("classname", toolName)
		testCase.CreateAttr("name", names[i])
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

// testNames gives each result a name of its own, since GitLab shows only one test of a name.
func testNames(results []*conformance.Result) (names []string) {
	uses := map[string]int{}
	for _, result := range results {
		name := strings.TrimSpace(result.File + " " + result.Model + " " + result.Choreography)
		details := terms(result)
		if len(result.Joined) > 0 {
			details = append(details, "joined with "+result.Joined[0])
		}
		if len(details) > 0 {
			name += " (" + strings.Join(details, ", ") + ")"
		}
		for uses[name]++; uses[name] > 1; uses[name]++ {
			name = fmt.Sprintf("%s #%d", name, uses[name])
		}
		names = append(names, name)
	}
	return names
}

// describeProblem gives a failure or an error the result's text, with its first finding as the headline.
func describeProblem(problem *etree.Element, result *conformance.Result) {
	problem.SetText(plainText(result))
	if len(result.Findings) > 0 {
		problem.CreateAttr("type", string(result.Findings[0].Rule))
		problem.CreateAttr("message", result.Findings[0].Message)
	}
}
