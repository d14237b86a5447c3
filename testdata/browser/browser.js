// Run by the Go tests:  node browser.js CHROMIUM page|bpmn|mermaid FILE...
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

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

const text = (page, selector) => page.locator(selector).first().textContent();
const count = (page, selector) => page.locator(selector).count();

// Returns a list that grows by each error, each dialog, and each request for something outside the page.
function watchForProblems(page) {
  const problems = [];
  page.on("console", (message) => {
    if (message.type() === "error") problems.push(message.text());
  });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  page.on("request", (request) => {
    if (!request.isNavigationRequest() && !request.url().startsWith("data:")) problems.push(request.url());
  });
  return problems;
}

async function stepThroughAFinding(page) {
  assert.match(await text(page, ".verdict"), /do not fit together/);
  assert.match(await text(page, ".finding"), /<\/script><img src=x onerror=alert\(1\)> '注文' Заказ/);
  assert.equal(await count(page, "img"), 0);
  await page.locator(".finding").first().click();
  const inFlight = [];
  while ((await page.getAttribute('[data-do="next"]', "aria-disabled")) === "false") {
    await page.keyboard.press("ArrowRight");
    inFlight.push(await count(page, ".flying"));
  }
  assert.ok(inFlight.includes(0) && inFlight.at(-1) === 1, `in flight: ${inFlight}`);
  assert.match(await text(page, ".state"), /is stuck at .*In flight/);
  assert.deepEqual(await page.locator(".badge").allTextContents(), ["✗ stuck", "✉"]);
  await page.click('[data-do="first"]');
  assert.equal(await count(page, ".stuck"), 0);
  await page.keyboard.press("Escape");
  assert.equal(await count(page, ".badge"), 0);
}

async function followTwoInstances(page) {
  await page.locator(".finding").first().click();
  await page.click('[data-do="last"]');
  assert.match(await text(page, ".state"), /The first Supplier has finished.*The second Supplier is stuck at/);
  assert.deepEqual(await page.locator(".badge").allTextContents(), ["✗ stuck #2"]);
}

async function playTheChoreography(page) {
  const taskOf = (message) => page.locator(`.choreography [aria-label*='"${message}"']`);
  await taskOf("Order").focus();
  await page.keyboard.press("Enter");
  assert.equal(await count(page, '.collaboration .chosen[data-id="PlaceOrder"]'), 1);
  await page.selectOption(".part", "Carrier");
  assert.equal(await count(page, '.choreography [role="button"]:not(.other)'), 2);
  await page.selectOption(".part", "");
  await page.click('[data-do="play"]');
  for (const message of ["Quote", "Quote", "Order"]) {
    await taskOf(message).locator("rect").first().click({ force: true });
  }
  assert.equal(await count(page, ".enabled"), 2);
  await taskOf("Goods").press("Enter");
  assert.match(await text(page, ".choreography .status"), /cannot come next/);
  for (const message of ["Invoice", "Shipping order", "Goods", "Payment"]) await taskOf(message).press(" ");
  assert.match(await text(page, ".choreography .status"), /complete/);
  await page.click('[data-do="undo"]');
  assert.equal(await count(page, ".played li"), 6);
  await page.emulateMedia({ media: "print" });
  assert.equal(await page.locator(".choreography .controls").isVisible(), false);
  await page.emulateMedia({ media: "screen" });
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

  // The first file reports two gateways that disagree, under hostile names. The second is the README's example.
  // In the third, one of two suppliers waits for ever.
  async page(page) {
    const problems = watchForProblems(page);
    await page.goto(pathToFileURL(files[0]).href);
    await stepThroughAFinding(page);
    await page.goto(pathToFileURL(files[2]).href);
    await followTwoInstances(page);
    await page.goto(pathToFileURL(files[1]).href);
    await playTheChoreography(page);
    assert.deepEqual(problems, []);
  },
};

(async () => {
  const args = ["--disable-gpu", "--disable-background-networking"];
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
