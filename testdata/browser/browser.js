// Run by the Go tests:  node browser.js CHROMIUM page|screenshot|bpmn|mermaid FILE...
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { chromium } = require("playwright-core");
const { testPages } = require("./page.js");
const { takeScreenshot } = require("./screenshots.js");

const [executablePath, task, ...files] = process.argv.slice(2);

// Opens each file with a library in the browser. "open" runs there, and returns the library's complaints.
async function withLibrary(page, library, open) {
  await page.setContent('<div id="canvas" style="height:600px"></div>');
  await page.addScriptTag({ path: require.resolve(library) });
  for (const file of files) {
    const complaints = await page.evaluate(open, fs.readFileSync(file, "utf8"));
    assert.deepEqual(complaints, [], file);
  }
}

const tasks = {
  bpmn: (page) =>
    withLibrary(page, "bpmn-js/dist/bpmn-viewer.production.min.js", async (xml) => {
      const { warnings } = await new window.BpmnJS({ container: "#canvas" }).importXML(xml);
      return warnings.map((w) => w.message);
    }),

  mermaid: (page) =>
    withLibrary(page, "mermaid/dist/mermaid.min.js", (text) =>
      window.mermaid.render(`d${text.length}`, text).then(() => [], (error) => [error.message]),
    ),

  page: (page) => testPages(page, files),

  screenshot: (page) => takeScreenshot(page, ...files),
};

(async () => {
  // Text for LCDs has coloured fringes, which would show in a screenshot.
  const args = ["--disable-gpu", "--disable-background-networking", "--disable-lcd-text"];
  const browser = await chromium.launch({ executablePath, args });
  try {
    await tasks[task](await browser.newPage({ viewport: { width: 1500, height: 1000 } }));
  } finally {
    await browser.close();
  }
})().catch((error) => {
  console.error(error);
  process.exit(1);
});
