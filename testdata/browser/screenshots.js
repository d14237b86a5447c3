// Takes the screenshots of the manual. conformance/screenshots_test.go writes the page, and browser.js runs this.
"use strict";
const path = require("node:path");
const { pathToFileURL } = require("node:url");

// Each scene is named after its picture.
const scenes = {
  async finding(page) {
    await page.locator(".finding > summary").first().click();
    await page.waitForSelector(".tag.stuck");
  },

  async repair(page) {
    await page.click('[role="tab"][data-view="repair"]');
    await page.click('[data-side="after"]');
  },
};

async function takeScreenshot(page, html, png) {
  // This is narrow enough to be read at the width of a README.
  await page.setViewportSize({ width: 1100, height: 700 });
  // Without motion, a finding opens at the end of its run.
  await page.emulateMedia({ reducedMotion: "reduce", colorScheme: "light" });
  await page.goto(pathToFileURL(html).href);
  await scenes[path.basename(png, ".png")](page);
  await page.mouse.move(0, 0);
  await page.screenshot({ path: png, animations: "disabled" });
}

module.exports = { takeScreenshot };
