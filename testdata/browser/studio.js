// Run by the Go tests:  node studio.js CHROMIUM served|static FOLDER
// The folder holds hopeless.bpmn and, for the static form, the site. The program bpmnchor must be on the path.
// With BPMNCHOR_PICTURES=FOLDER each state is photographed, and with BPMNCHOR_MEASURE=1 the times are printed.
"use strict";
const assert = require("node:assert/strict");
const { spawn, spawnSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const { chromium } = require("playwright-core");

const [executablePath, task, folder] = process.argv.slice(2);
const pictures = process.env.BPMNCHOR_PICTURES;
const stored = (name) => fs.readFileSync(path.join(__dirname, "..", name), "utf8");
const [order, outOfStock] = [stored("order.bpmn"), stored("out-of-stock.bpmn")];
const hopeless = fs.readFileSync(path.join(folder, "hopeless.bpmn"));

const markup = "<img src=x onerror=alert(1)>";
const hostileStem = `${markup} '注文' #1%`;
const hostile = outOfStock.replace("Await confirmation", `&lt;/script>${markup.replace("<", "&lt;")}`);

/** What must be ended, however the test ends. */
const cleanUps = [];

const shownFrame = "iframe:not(.loading)";
const result = (page) => page.frameLocator(shownFrame).locator("body");
const row = (page, name) => page.locator("nav a", { hasText: name });
const awaitText = (locator, text) => locator.filter({ hasText: text }).waitFor();
const awaitStatus = (page, text) => awaitText(page.locator("#status"), text);
const awaitResult = (page, text) => awaitText(result(page), text);

async function photograph(page, state) {
  if (!pictures) return;
  await page.waitForTimeout(800); // for what fades
  await page.screenshot({ path: path.join(pictures, `${task}-${state}.png`) });
}

// Returns a list that grows by each error and each dialog.
function watchForProblems(page) {
  const problems = [];
  page.on("console", (message) => {
    // The server is stopped on purpose, and refuses stale requests.
    if (message.type() === "error" && !/^Failed to load resource/.test(message.text())) problems.push(message.text());
  });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => problems.push(dialog.message()));
  return problems;
}

// Drags files from the disk to the middle of the window, as the system would.
async function drop(page, files, whileHovering = async () => {}) {
  const dropped = fs.mkdtempSync(path.join(folder, "dropped"));
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(dropped, name), content);
  const data = { items: [], files: Object.keys(files).map((name) => path.join(dropped, name)), dragOperationsMask: 1 };
  const session = await page.context().newCDPSession(page);
  const send = (type) => session.send("Input.dispatchDragEvent", { type, x: 700, y: 400, data });
  await send("dragEnter");
  await send("dragOver");
  await page.locator("#drop").waitFor();
  await whileHovering();
  await send("dragOver");
  await send("drop");
  await page.locator("#drop").waitFor({ state: "hidden" });
}

async function download(page, label) {
  await page.click("#download");
  const [started] = await Promise.all([page.waitForEvent("download"), page.click(`#downloads :text("${label}")`)]);
  return { name: started.suggestedFilename(), content: fs.readFileSync(await started.path()) };
}

const bpmnchor = (input, ...args) => spawnSync("bpmnchor", args, { input, encoding: "utf8" });

async function fromDropToRepair(page) {
  await drop(page, { [`${hostileStem}.bpmn`]: hostile }, () => photograph(page, "drop"));
  await awaitStatus(page, "unsafe. There is a repair.");
  assert.ok((await result(page).textContent()).includes(`</script>${markup}`));
  assert.equal(await row(page, hostileStem).getAttribute("class"), "failed");
  assert.equal(await page.title(), `${hostileStem}.bpmn – bpmnchor`);
  assert.equal((await page.locator("img").count()) + (await result(page).locator("img").count()), 0);
  await page.click("#download");
  await photograph(page, "downloads");
  await page.keyboard.press("Escape");

  const mended = await download(page, "Mended");
  assert.match(mended.name, /注文.*-mended\.bpmn$/);
  assert.equal(bpmnchor(hostile, "check", "-").status, 1);
  assert.equal(bpmnchor(mended.content, "check", "-").status, 0);
  // This drop lands on the frame.
  await drop(page, { "mended.bpmn": mended.content });
  await awaitText(page.locator("a.passed"), "mended.bpmn");
}

async function chooseByKeyboardAndDownload(page) {
  // The browser starts to report choosers a moment after it is asked to, so a round trip comes before the key.
  const choosing = page.waitForEvent("filechooser");
  await page.locator("#choose").focus();
  await page.waitForTimeout(300);
  await page.locator("#choose").press("Enter");
  const chooser = await choosing;
  await chooser.setFiles({ name: "chosen.bpmn", mimeType: "text/xml", buffer: Buffer.from(order) });
  await awaitText(page.locator("a.passed"), "chosen.bpmn");
  for (const format of ["bpmn", "svg"]) {
    const { name, content } = await download(page, `(${format.toUpperCase()})`);
    assert.equal(name, `chosen-choreography.${format}`);
    assert.equal(String(content), bpmnchor(order, "convert", "-", "--to", format).stdout);
  }
  const picture = (await download(page, "(PNG)")).content;
  assert.equal(picture.toString("latin1", 1, 4), "PNG");
  assert.ok(picture.length > 20000, "a blank picture would be smaller");
  if (pictures) fs.writeFileSync(path.join(pictures, "download.png"), picture);
  assert.match(String((await download(page, "(HTML)")).content), /^<!DOCTYPE html>.*chosen\.bpmn.*<svg/s);
}

async function joinSeveralFiles(page) {
  const [customer, shop] = ["Shop", "Customer"].map((box) =>
    outOfStock
      .replace(` processRef="p${box}"`, "")
      .replace(new RegExp(`<process id="p${box}">.*?</process>|<bpmndi:BPMNDiagram.*Diagram>`, "gs"), "")
      .replace(box === "Shop" ? /Ref="(OrderReceived|ConfirmOrder)"/g : /Ref="(PlaceOrder|AwaitConfirmation)"/g,
        `Ref="${box}"`),
  );
  for (const alone of [customer, shop]) assert.equal(bpmnchor(alone, "check", "-").status, 0);
  await drop(page, { "shop.bpmn": shop, "customer.bpmn": customer });
  await awaitText(page.locator("a.failed"), "customer.bpmn + shop.bpmn unsafe");
}

async function readAnOldEncoding(page) {
  const [before, after] = outOfStock.replace("UTF-8", "Shift_JIS").split("Await confirmation");
  const name = Buffer.from([0x92, 0x8d, 0x95, 0xb6]);
  await drop(page, { "japanese.bpmn": Buffer.concat([Buffer.from(before), name, Buffer.from(after)]) });
  await awaitResult(page, /japanese\.bpmn.*注文/s);
  await awaitStatus(page, "There is a repair.");
  const { content } = await download(page, "Mended");
  assert.ok(content.includes(name));
  assert.equal(bpmnchor(content, "check", "-").status, 0);
}

async function outliveBadFiles(page) {
  await drop(page, { "cut.bpmn": order.slice(0, 900) });
  await awaitText(page.locator("a.unusable"), "cut.bpmn");
  await awaitResult(page, "is never closed");
  await photograph(page, "bad-file");
  await drop(page, { "hopeless.bpmn": hopeless });
  await awaitStatus(page, "Checking hopeless.bpmn");
  await photograph(page, "busy");
  await page.click("#stop");
  await awaitStatus(page, "Stopped");
  await row(page, "chosen.bpmn").click();
  await awaitResult(page, "chosen.bpmn");
}

async function useEitherForm(page) {
  await fromDropToRepair(page);
  await chooseByKeyboardAndDownload(page);
  await joinSeveralFiles(page);
  await readAnOldEncoding(page);
  await outliveBadFiles(page);
}

// Prints the times from a change until the browser has drawn the page that shows it.
async function measure(page, what, change) {
  if (!process.env.BPMNCHOR_MEASURE) return;
  const times = [];
  for (let round = 0; round < 20; round++) {
    await page.waitForTimeout(400 + 7 * round); // so that the changes fall anywhere between the server's looks
    await page.evaluate((selector) => {
      const before = document.querySelector(selector);
      window.drawn = new Promise(function look(resolve) {
        const isNew = ![before, null].includes(document.querySelector(selector));
        requestAnimationFrame(() => (isNew ? resolve(Date.now()) : look(resolve)));
      });
    }, shownFrame);
    const began = Date.now();
    await change(order.replace('name="Customer"', `name="Customer ${round}"`));
    times.push((await page.evaluate(() => window.drawn)) - began);
  }
  const sorted = times.toSorted((x, y) => x - y);
  console.log(`${what}: first ${times[0]} ms, median ${sorted[times.length / 2]} ms, slowest ${sorted.at(-1)} ms`);
}

async function startServer(models, port) {
  const server = spawn("bpmnchor", ["serve", "--port", port], { cwd: models, stdio: ["ignore", "pipe", "inherit"] });
  cleanUps.push(() => server.kill());
  const [line] = await once(server.stdout, "data");
  return { server, address: new URL(String(line).match(/http:\S+/)[0]) };
}

const viewOf = (page) => result(page).locator('[data-id="PlaceOrder"]:visible').first().boundingBox();

// Returns the texts of some elements as the browser's own command would print them.
async function printed(page, selector) {
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  await page.emulateMedia({ media: "print" });
  const texts = await page.locator(`${selector}:visible`).allTextContents();
  await page.emulateMedia({ media: null });
  await page.evaluate(() => dispatchEvent(new Event("afterprint")));
  return texts;
}

async function followSaves(page, save, models) {
  await row(page, "order.bpmn").click();
  await awaitStatus(page, ": safe");
  await photograph(page, "result");
  const fitted = await viewOf(page);
  await result(page).getByRole("button", { name: "Zoom in" }).first().click();
  await page.waitForTimeout(500); // for the zoom to come to rest
  const zoomed = await viewOf(page);
  assert.notDeepEqual(zoomed, fitted);
  await page.evaluate((selector) => {
    window.blanks = 0;
    const count = () => (window.blanks += document.querySelectorAll(selector).length === 1 ? 0 : 1);
    new MutationObserver(count).observe(document.body, { subtree: true, childList: true, attributes: true });
  }, shownFrame);

  save("order.bpmn", order.slice(0, 900));
  await awaitStatus(page, "invalid");
  save("order.tmp", order.replace('name="Customer"', 'name="Patron"'));
  fs.renameSync(path.join(models, "order.tmp"), path.join(models, "order.bpmn"));
  await awaitResult(page, "Patron");
  assert.deepEqual(await viewOf(page), zoomed);
  assert.equal(await page.evaluate(() => window.blanks), 0);

  save("order.bpmn", hopeless);
  await awaitStatus(page, "Checking order.bpmn");
  save("order.bpmn", outOfStock);
  await awaitStatus(page, "There is a repair.");
  await photograph(page, "repair");
  assert.ok((await viewOf(page)).width > zoomed.width, "a much smaller drawing is fitted anew");
  assert.deepEqual(await printed(page, "h2"), ["Collaboration", "Choreography", "Findings", "Repair"]);
  await page.focus("#skip");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Tab");
  assert.equal(await result(page).locator(":focus").count(), 1);
  const whole = page.viewportSize();
  await page.setViewportSize({ ...whole, width: whole.width / 2 });
  await photograph(page, "half-screen");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), whole.width / 2);
  await page.setViewportSize(whole);
  fs.rmSync(path.join(models, "order.bpmn"));
  await awaitText(page.locator("#notice"), "There is no model order.bpmn");
  await page.locator("#outdated").waitFor();
  await photograph(page, "gone");
  assert.deepEqual(await printed(page, "main"), ["There is no result to print, or it is out of date."]);
  const click = (link) => link.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true }));
  assert.equal(await result(page).locator("a[download]").evaluate(click), false);
  save("order.bpmn", order);
  await awaitStatus(page, ": safe");
}

// Serves the site as the plainest server would: below some path, uncompressed, and knowing few types.
async function hostSite() {
  const host = { requests: [], seconds: undefined };
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
  const server = http.createServer((request, response) => {
    host.requests.push(request.url);
    const name = request.url.replace("/some/path/", "") || "index.html";
    if (!fs.readdirSync(path.join(folder, "site")).includes(name)) return response.writeHead(404).end();
    let content = fs.readFileSync(path.join(folder, "site", name));
    const { seconds } = host;
    if (name === "site.json" && seconds) content = JSON.stringify({ ...JSON.parse(content), seconds });
    response.writeHead(200, { "Content-Type": types[path.extname(name)] ?? "text/plain" }).end(content);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanUps.push(() => server.close());
  return Object.assign(host, { address: `http://127.0.0.1:${server.address().port}/some/path/` });
}

async function loadSite(page, host) {
  await page.goto(host.address);
  await page.locator('body[data-engine="ready"]').waitFor();
}

async function tryTheExamples(page) {
  const [fitting, ...broken] = await page.locator("#offered .name").allTextContents();
  await row(page, fitting).click();
  await awaitStatus(page, ": safe");
  assert.ok(broken.length >= 3);
  for (const name of broken) {
    await row(page, name).click();
    await awaitResult(page, name);
    await awaitStatus(page, "There is a repair.");
    await photograph(page, name);
  }
}

async function keepTheTimeLimit(page, host) {
  host.seconds = 2;
  await page.clock.install();
  await loadSite(page, host);
  await drop(page, { "hopeless.bpmn": hopeless });
  await awaitText(page.locator("a.undecided"), "hopeless.bpmn");
  await awaitResult(page, "Use the program bpmnchor, whose limits can be raised");
  await photograph(page, "undecided");
  // Only the page's clock jumps, so to the page it looks as if the engine had overrun its limit.
  await row(page, "hopeless.bpmn").click();
  await page.clock.fastForward("01:00");
  await awaitText(page.locator("#notice"), "it took more than");
  await row(page, "order.bpmn").click();
  await awaitStatus(page, ": safe");
}

const tasks = {
  async served(page) {
    const problems = watchForProblems(page);
    const models = fs.mkdtempSync(path.join(folder, "models"));
    const save = (name, content) => fs.writeFileSync(path.join(models, name), content);
    const { server, address } = await startServer(models, "0");
    await page.goto(address.href);
    await page.locator("#offered .hint").waitFor();
    await photograph(page, "empty");
    save("order.bpmn", order);
    fs.mkdirSync(path.join(models, "drafts"));
    save(`drafts/listed ${markup} #1%.bpmn`, hostile);
    await awaitText(page.locator("a.passed"), "order.bpmn");
    await awaitText(page.locator("a.failed"), `drafts/listed ${markup} #1%.bpmn`);
    await photograph(page, "list");
    await row(page, "drafts/").click();
    await awaitResult(page, `listed ${markup} #1%.bpmn`);
    await followSaves(page, save, models);
    await measure(page, "from a save to its page", (model) => save("order.bpmn", model));

    server.kill("SIGINT");
    assert.deepEqual(await once(server, "exit"), [0, null]);
    await page.locator("#connection").waitFor();
    assert.ok(await page.isDisabled("#download"));
    await photograph(page, "lost");
    save("order.bpmn", outOfStock);
    await startServer(models, address.port);
    await awaitStatus(page, "unsafe");
    assert.equal(await page.locator("#connection").isVisible(), false);
    await useEitherForm(page);
    assert.deepEqual(problems, []);
  },

  async static(page) {
    const problems = watchForProblems(page);
    const host = await hostSite();
    await loadSite(page, host);
    const loaded = [...host.requests];
    const later = [];
    page.context().on("request", (request) => /^(blob|data):/.test(request.url()) || later.push(request.url()));
    await photograph(page, "empty");
    await measure(page, "from choosing a file to its page", (model) =>
      page.setInputFiles("#chooser", { name: "measured.bpmn", mimeType: "text/xml", buffer: Buffer.from(model) }),
    );
    await tryTheExamples(page);
    await useEitherForm(page);
    assert.deepEqual([later, problems], [[], []]);
    // The policy refuses even a request to the site's own server.
    assert.equal(await page.evaluate(() => fetch("site.json").then(() => "sent", () => "refused")), "refused");
    assert.deepEqual(host.requests, loaded);
    await keepTheTimeLimit(page, host);
  },
};

(async () => {
  const args = ["--disable-gpu", "--disable-background-networking"];
  const browser = await chromium.launch({ executablePath, args });
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  try {
    await tasks[task](page);
  } catch (error) {
    console.error("The page says:", await page.locator("#status, #notice").allTextContents());
    await photograph(page, "failure");
    throw error;
  } finally {
    await browser.close();
    for (const cleanUp of cleanUps) cleanUp();
  }
})().catch((error) => {
  console.error(error);
  process.exit(1);
});
