package report

import (
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/bpmnchor/bpmnchor/conformance"
)

// junit writes a test case for each model. It fails for errors in the model, and has an error if there is no verdict.
func junit(results []*conformance.Result) ([]byte, error) {
	doc := etree.NewDocument()
	doc.CreateProcInst("xml", `version="1.0" encoding="UTF-8"`)
	suites := doc.CreateElement("testsuites")
	suite, count := suites.CreateElement("testsuite"), map[string]int{}
	for _, r := range results {
		test := suite.CreateElement("testcase")
		test.CreateAttr("classname", "bpmnchor")
		test.CreateAttr("name", strings.TrimSpace(r.File+" "+r.Model+" "+r.Choreography))
		test.CreateAttr("file", r.File)
		body := string(text([]*conformance.Result{r}, false))
		if r.ExitCode() == conformance.ExitPassed {
			test.CreateElement("system-out").SetText(body)
			continue
		}
		tag := "error"
		if r.ExitCode() == conformance.ExitErrors {
			tag = "failure"
		}
		count[tag]++
		problem := test.CreateElement(tag)
		if problem.SetText(body); len(r.Findings) > 0 {
			problem.CreateAttr("type", string(r.Findings[0].Rule))
			problem.CreateAttr("message", r.Findings[0].Message)
		}
	}
	for _, e := range []*etree.Element{suites, suite} {
		e.CreateAttr("name", "bpmnchor")
		e.CreateAttr("tests", strconv.Itoa(len(results)))
		e.CreateAttr("failures", strconv.Itoa(count["failure"]))
		e.CreateAttr("errors", strconv.Itoa(count["error"]))
	}
	doc.WriteSettings.CanonicalAttrVal = true
	doc.Indent(2)
	return doc.WriteToBytes()
}
