// Tests the HTML page as a reader uses it. conformance/page_test.go writes the pages, and browser.js runs this.
"use strict";
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");

const text = (page, selector) => page.locator(selector).first().textContent();
const texts = (page, selector) => page.locator(`${selector}:visible`).allTextContents();
const count = (page, selector) => page.locator(selector).count();
const ids = (page, selector) => page.locator(selector).evaluateAll((shapes) => shapes.map((shape) => shape.dataset.id));
const isFocused = (page, selector) => page.evaluate((wanted) => document.activeElement.matches(wanted), selector);
const chooseFinding = (page) => page.locator(".showing .finding > summary").first().click();
const sheet = (page) => page.locator(".collaboration .sheet").boundingBox();

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

function assertNear(actual, expected) {
  assert.ok(Math.abs(actual - expected) < 1.5, `${actual} is not near ${expected}`);
}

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

// Each scenario gets the browser's page, and a function that opens a file by its name. Motion is reduced, so that
// nothing depends on time, unless a scenario turns it on.
const scenarios = {
  async markupInNamesStaysText(page, open) {
    await open("hostile");
    assert.match(await text(page, ".verdict"), /do not fit together/);
    await chooseFinding(page);
    assert.match(await text(page, ".finding"), /<\/script><img src=x onerror=alert\(1\)> '注文' Заказ/);
    assert.deepEqual(await texts(page, ".tag"), ["✕ stuck"]);
    assert.match(await text(page, ".state"), /is stuck at .*Unread/);
    assert.equal(await count(page, ".envelope.waiting"), 1);
    assert.equal(await count(page, "img, .marker b, .state b, .steps b"), 0);
  },

  async aRunPlaysByItself(page, open) {
    await page.emulateMedia({ reducedMotion: "no-preference" });
    await open("stock");
    await page.click(".collaboration .pin");
    assert.equal(await text(page, '[data-do="toggle"]'), "Pause");
    await page.waitForSelector(".tag.stuck");
    assert.equal(await text(page, '[data-do="toggle"]'), "Replay");
    assert.deepEqual(await texts(page, ".corner"), ["✕ Customer is stuck", "✓ Shop has finished"]);
    await page.click('[data-do="restart"]');
    await page.click('[data-do="toggle"]');
    assert.equal(await text(page, '[data-do="toggle"]'), "Play");
    await press(page, "Home");
    assert.equal(await count(page, ".tag.stuck"), 0);
    const moving = await page.locator('[data-do="next"]').evaluate((next) => {
      next.click();
      return document.getAnimations().map((animation) => animation.effect.target.firstChild.className);
    });
    assert.deepEqual(moving.sort(), ["envelope", "token", "token"]);
  },

  async theKeyboardIsEnough(page, open) {
    await open("stock");
    for (const stop of ['[role="tab"]', ".frame", ...Array(3).fill(".zoom button"), ".finding > summary"]) {
      await press(page, "Tab");
      assert.ok(await isFocused(page, stop), stop);
    }
    assert.deepEqual(await texts(page, ".steps li"), []);
    await press(page, "Enter", "Home");
    assert.deepEqual(await ids(page, ".here"), ["PlaceOrder", "OrderReceived"]);
    await press(page, "ArrowRight");
    assert.equal(await text(page, '[aria-current="step"]'), 'Customer sends "Order" to Shop');
    assert.match(await text(page, '[role="status"]'), /Customer sends "Order"/);
    assert.deepEqual(await ids(page, ".here"), ["AwaitConfirmation", "InStock"]);
    await press(page, "End");
    assert.deepEqual(await ids(page, "g.stuck"), ["Customer", "AwaitConfirmation"]);
    const taken = ["ToPlaceOrder", "ToAwaitConfirmation", "ToInStock", "ToOutOfStock", "Order"];
    assert.deepEqual(await ids(page, ".flow.visited"), taken);
    await press(page, "Tab", "Escape");
    assert.equal(await count(page, ".marker, .visited, .finding[open]"), 0);
    assert.ok(await isFocused(page, ".finding > summary"));
    await page.focus('[role="tab"]');
    await press(page, "ArrowRight");
    assert.equal(await text(page, '[aria-selected="true"]'), "Choreography");
    assert.ok(await page.isVisible(".choreography .frame"));
  },

  async noWayIsGuessed(page, open) {
    await open("two-ways");
    await chooseFinding(page);
    const visited = await ids(page, ".visited");
    const marked = ["left", "right", "merge", "none"].filter((id) => visited.includes(id));
    assert.deepEqual(marked, ["merge", "none"]);
  },

  async panAndZoom(page, open) {
    await open("stock");
    const fitted = await sheet(page);
    await page.mouse.move(300, 300);
    await page.mouse.down();
    await page.mouse.move(360, 330, { steps: 3 });
    await page.mouse.up();
    const dragged = await sheet(page);
    assertNear(dragged.x, fitted.x + 60);
    assertNear(dragged.y, fitted.y + 30);
    await page.mouse.wheel(0, -100);
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    const zoomed = await sheet(page);
    assert.ok(zoomed.width > dragged.width);
    assertNear((360 - zoomed.x) * (dragged.width / zoomed.width), 360 - dragged.x);
    await press(page, "ArrowRight");
    assert.ok((await sheet(page)).x < zoomed.x);
    await press(page, "0");
    assert.deepEqual(await sheet(page), fitted);
    await press(page, "+");
    assert.ok((await sheet(page)).width > fitted.width);
    await page.click('.collaboration [data-do="zoomOut"]');
    assertNear((await sheet(page)).width, fitted.width);

    const touch = await page.context().newCDPSession(page);
    const fingers = (type, ...xs) =>
      touch.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((x, id) => ({ x, y: 300, id })) });
    await fingers("touchStart", 300, 400);
    await fingers("touchMove", 250, 450);
    await fingers("touchEnd");
    assertNear((await sheet(page)).width, 2 * fitted.width);
  },

  async theViewFollowsTheRun(page, open) {
    await open("stock");
    await page.focus(".frame");
    await press(page, "+", "+", "+", ...Array(12).fill("ArrowLeft"));
    await chooseFinding(page);
    const frame = await page.locator(".collaboration .frame").boundingBox();
    const tag = await page.locator(".tag.stuck").boundingBox();
    assert.ok(tag.x > frame.x && tag.x + tag.width < frame.x + frame.width && tag.y > frame.y);
  },

  async itFitsALaptop(page, open) {
    for (const [width, height] of [[1366, 768], [1050, 680], [390, 760], [1280, 720]]) {
      await page.setViewportSize({ width, height });
      await open("stock");
      await chooseFinding(page);
      const { scrollWidth, scrollHeight } = await page.evaluate(() => {
        const { scrollWidth, scrollHeight } = document.documentElement;
        return { scrollWidth, scrollHeight };
      });
      assert.deepEqual([scrollWidth, scrollHeight], [width, height]);
    }
  },

  async instancesAreNumbered(page, open) {
    await open("instances");
    await chooseFinding(page);
    assert.match(await text(page, ".state"), /The first Supplier has finished.*The second Supplier is stuck at/);
    assert.deepEqual(await texts(page, ".tag"), ["✕ stuck #2"]);
  },

  async joinedFilesMayShareIds(page, open) {
    await open("joined");
    await chooseFinding(page);
    assert.deepEqual(await ids(page, '[data-picture="0"] .node.stuck'), ["second"]);
    assert.deepEqual(await ids(page, '[data-picture="1"] .node.stuck'), []);
  },

  async theChoreographyCanBePlayed(page, open) {
    await open("order");
    const taskOf = (message) => page.locator(`.task[aria-label*='"${message}"']`);
    const caption = () => text(page, ".choreography .caption");
    await page.click('[role="tab"][data-view="choreography"]');
    await taskOf("Order").press("Enter");
    await page.click('[data-do="source"]');
    assert.ok(await page.isVisible('.collaboration .chosen[data-id="PlaceOrder"]'));
    await page.click('[role="tab"][data-view="choreography"]');
    await page.selectOption(".part", "Carrier");
    assert.equal(await count(page, ".task:not(.other)"), 2);
    await page.selectOption(".part", "");
    await page.click('[data-do="play"]');
    for (const message of ["Quote", "Quote", "Order"]) await taskOf(message).click();
    assert.equal(await count(page, ".task.enabled"), 2);
    await taskOf("Goods").press("Enter");
    assert.match(await caption(), /cannot come next/);
    for (const message of ["Invoice", "Shipping order", "Goods", "Payment"]) await taskOf(message).press(" ");
    assert.match(await caption(), /ends here/);
    await page.click('[data-do="undo"]');
    assert.equal((await texts(page, ".played li")).length, 6);
  },

  async aStuckEndIsNoProperEnd(page, open) {
    await open("stuck");
    await page.click('[role="tab"][data-view="choreography"]');
    const end = page.locator('.choreography .node:has-text("Stuck") circle');
    const fill = () => end.evaluate((circle) => getComputedStyle(circle).fill);
    const red = await fill();
    await page.click('[data-do="play"]');
    await page.click(".task.enabled");
    assert.match(await text(page, ".choreography .caption"), /may also get stuck here/);
    assert.equal(await count(page, ".choreography .node.stuck"), 1);
    assert.equal(await fill(), red);
    await page.click(".task.enabled");
    assert.match(await text(page, ".choreography .caption"), /ends here/);
  },

  async marksCoverNoLabel(page, open) {
    await open("labels");
    await chooseFinding(page);
    assert.deepEqual(await coveredLabels(page, ".collaboration", ".badge, .tag, .envelope, .envelope span"), []);
    await page.click(".remedy a");
    await page.click('[data-side="after"]');
    assert.deepEqual(await coveredLabels(page, ".after", ".badge, .halo text"), []);
  },

  async theRepairIsShownBeforeAndAfter(page, open) {
    await open("stock");
    await chooseFinding(page);
    assert.match(await text(page, ".remedy"), /partner must agree/);
    await page.click(".remedy a");
    assert.ok(await isFocused(page, "a.edit"));
    assert.match(await text(page, ".outcome"), /model passes/);
    await page.click('[data-side="both"]');
    assert.deepEqual(await texts(page, ".side h3"), ["Before", "After"]);
    assert.equal(await count(page, ".before .halo.new"), 0);
    assert.ok((await count(page, ".after .halo.new")) > 0);
    await page.click('[data-side="before"]');
    assert.deepEqual(await texts(page, ".side h3"), ["Before"]);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click(".download")]);
    assert.equal(download.suggestedFilename(), "out-of-stock-mended.bpmn");
    assert.equal(fs.readFileSync(await download.path(), "utf8").match(/<messageFlow /g).length, 3);
  },

  async severalModelsOpenWithAList(page, open) {
    await open("several");
    assert.deepEqual(await texts(page, ".overview .status"), ["unsafe", "invalid", "unsafe", "safe"]);
    for (const [file, verdict] of [["cut.bpmn", /^invalid/], ["types", /^unsafe/], ["out-of-stock", /^unsafe/]]) {
      await page.click(`.overview a:has-text("${file}")`);
      assert.match((await texts(page, ".verdict")).join(), verdict);
      // A model without a picture has nothing else to show, and opens with its first finding.
      assert.equal((await texts(page, ".finding[open]")).length, Number(await page.isVisible(".showing.plain")));
      await page.goBack();
    }
  },

  async printUnfoldsEverything(page, open) {
    await open("stock");
    const fitted = await sheet(page);
    await press(page, "+", "+");
    assert.ok((await sheet(page)).width > fitted.width);
    await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
    await page.emulateMedia({ media: "print" });
    await assertIsWholeDocument(page);
    await page.emulateMedia({ media: "screen" });
    await page.evaluate(() => dispatchEvent(new Event("afterprint")));
    assert.equal(await count(page, "details[open]"), 0);
  },

  async itReadsWithoutScript(page, open) {
    const plain = await page.context().browser().newPage({ javaScriptEnabled: false });
    await open("stock", plain);
    await assertIsWholeDocument(plain);
    await plain.close();
  },

  async aFrameKeepsTheReadersPlace(page, open, pathOf) {
    await page.goto("about:blank");
    const load = async (name) => {
      await page.evaluate(async (srcdoc) => {
        const frame = Object.assign(document.createElement("iframe"), { srcdoc, width: 1050, height: 680 });
        const state = JSON.stringify(document.querySelector("iframe")?.contentWindow.bpmnchorView.save() ?? null);
        document.body.replaceChildren(frame);
        await new Promise((resolve) => frame.addEventListener("load", resolve));
        frame.contentWindow.bpmnchorView.restore(JSON.parse(state));
      }, fs.readFileSync(pathOf(name), "utf8"));
      return page.frameLocator("iframe");
    };
    const place = (frame) => frame.locator(".showing .collaboration .sheet").getAttribute("style");
    let frame = await load("several");
    await frame.locator('.overview a:has-text("out-of-stock")').click();
    await frame.locator(".showing .pin").first().click();
    await press(page, "Home", "ArrowRight", "+", "+");
    const before = await place(frame);
    frame = await load("stock");
    assert.equal(await place(frame), before);
    assert.equal(await text(frame, ".progress"), "Step 1 of 2");
    frame = await load("hostile");
    assert.equal(await count(frame, ".finding[open]"), 0);
  },
};

function coveredLabels(page, view, markSelector) {
  return page.locator(`.view${view}, .view ${view}`).evaluate((section, selector) => {
    const boxes = [...section.querySelectorAll(`figure :is(${selector}), .markers :is(${selector})`)]
      .map((mark) => mark.getBoundingClientRect());
    if (boxes.length < 2) return ["there are no marks"];
    const touch = 2; // the box of a line has that much room round its letters
    const meet = (x, y) =>
      Math.min(x.right - y.left, y.right - x.left, x.bottom - y.top, y.bottom - x.top) > touch;
    return [...section.querySelectorAll("figure text:not(.marks *)")]
      .filter((label) => boxes.some((box) => meet(box, label.getBoundingClientRect())))
      .map((label) => label.textContent);
  }, markSelector);
}

async function assertIsWholeDocument(page) {
  assert.deepEqual(await texts(page, "h2"), ["Collaboration", "Choreography", "Findings", "Repair"]);
  assert.deepEqual(await texts(page, "button"), []);
  assert.equal((await texts(page, ".headline")).length, await count(page, ".headline"));
  assert.ok((await texts(page, ".steps li")).includes('Customer sends "Order" to Shop'));
  assert.ok(await page.isVisible(".collaboration .pin"));
  for (const picture of await page.locator("figure > svg").all()) {
    const { x, width } = await picture.boundingBox();
    assert.ok(x >= 0 && x + width <= page.viewportSize().width);
  }
}

async function testPages(page, files) {
  const problems = watchForProblems(page);
  const pathOf = (name) => files.find((file) => path.basename(file, ".html") === name);
  const open = (name, where = page) => where.goto(pathToFileURL(pathOf(name)).href);
  await page.setViewportSize({ width: 1280, height: 720 });
  for (const [name, scenario] of Object.entries(scenarios)) {
    await page.emulateMedia({ media: "screen", reducedMotion: "reduce" });
    await scenario(page, open, pathOf).catch((error) => problems.push(`${name}: ${error.stack}`));
  }
  assert.ok(problems.length === 0, problems.join("\n"));
}

module.exports = { testPages };
