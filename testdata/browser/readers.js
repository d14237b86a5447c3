// Reads our outputs with other tools, and prints what those see as JSON.
//
//   node readers.js pnml NET TRACES   whether each trace fits the net; TRACES is a JSON list of lists of names
//   node readers.js junit REPORT      the names of the tests, each with whether it passed
/* global PnmlImporter, EventLog, Trace, Attribute, PetriNetAlignments */
"use strict";
const fs = require("node:fs");

const readers = {
  pnml(text, traces) {
    require("pm4js"); // which defines globals
    const net = PnmlImporter.apply(text);
    const log = new EventLog();
    for (const names of JSON.parse(traces)) {
      const trace = new Trace();
      for (const name of names) {
        const event = new Event();
        event.attributes["concept:name"] = new Attribute(name);
        trace.events.push(event);
      }
      log.traces.push(trace);
    }
    return PetriNetAlignments.apply(log, net).overallResult.map((alignment) => alignment.cost === 0);
  },

  async junit(text) {
    const { parse } = await import("junit2json");
    const tests = (await parse(text)).testsuite.flatMap((suite) => suite.testcase);
    return Object.fromEntries(tests.map((test) => [test.name, !test.failure && !test.error]));
  },
};

const [format, file, ...rest] = process.argv.slice(2);
Promise.resolve(readers[format](fs.readFileSync(file, "utf8"), ...rest)).then((seen) => {
  console.log(JSON.stringify(seen));
});
