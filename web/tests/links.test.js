// The address as a stored file.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { link, retype, settled, textOf } from "./site.js";
import { onPage } from "./suite.js";

// As the first release of the page wrote them. These are never edited.
const STORED = readFileSync(new URL("../../tests/released/7b8a69d/link.txt", import.meta.url), "utf8").trim();
const BY_HAND = "#program=p(X)%20:-%20X%20is%201+2.&goal=p(X)&dialects=iso,vip";

onPage("a stored link opens whole", STORED, async (page) => {
  assert.match(await settled(page), /fall into 2 groups[^]*mine\s+output\s+b/);
  assert.deepEqual(await Promise.all(["#language", "#steps", "#view"].map((id) => page.inputValue(id))), ["swi", "5000", "sld"]);
  await page.click("#tab-tree");
  await page.click("#tab-compare");
  assert.equal(new URL(page.url()).hash, STORED);
});

onPage("a link can be written by hand", BY_HAND, async (page) => {
  assert.match(await settled(page), /iso, vip[^]*X = 3/);
  await page.evaluate((hash) => (location.hash = hash), link({ program: "", goal: "X = other", dialects: "ciao" }));
  await page.locator("#result", { hasText: "X = other" }).waitFor();
});

onPage("the address shares the experiment, and a reload loses no edit", "", async (page) => {
  const program = "p('&=#%+ é😀').\n% \"(x)\"";
  await settled(page);
  await page.fill("#goal", "p(X)");
  await retype(page, "program", program);
  await page.reload();
  assert.equal(await textOf(page, "program"), program);
  await page.uncheck("#dialects input[value=vip]");
  const shown = await settled(page);
  assert.match(shown, /All 3 dialects agree[^]*&=#%\+ é😀/);
  const other = await page.context().newPage();
  await other.goto(page.url());
  assert.equal(await settled(other), shown);
});

for (const [fault, hash, message] of [
  ["is cut short", STORED.slice(0, 100), /cut short/],
  ["has a bad escape", "#program=p.%E0%A4&goal=p", /“program” is damaged/],
  ["is of a later format", "#format=2&goal=true&end", /format/],
  ["has a bad value", "#goal=true&steps=-1", /“steps” is damaged/],
  ["has an unknown part", "#goal=true&__proto__=1", /unknown part/],
  ["asks for a real system", "#goal=true&real=swipl", /real systems/],
  ["asks for a library path", "#goal=true&library-path=x", /--library-path/],
]) {
  onPage(`a link that ${fault} gets a message, and is not run unasked`, hash, async (page) => {
    await page.locator("#dialects input").first().waitFor();
    assert.match(await page.innerText("#link-problem"), message);
    assert.equal(await page.innerText("#result"), "");
    await page.fill("#goal", "X = mended");
    await retype(page, "program", "p.");
    assert.ok(await page.isHidden("#link-problem"));
    assert.match(await settled(page), /X = mended/);
  });
}

onPage("a link that is cut short before its laws is not filled in", "#format=1&goal=true&tab=laws", async (page) => {
  await page.locator("#dialects input").first().waitFor();
  assert.deepEqual([await page.isVisible("#link-problem"), await textOf(page, "laws")], [true, ""]);
});

onPage("an unknown dialect is named", { goal: "true", dialects: "iso,cio" }, async (page) => {
  assert.match(await settled(page), /cio[^]*ciao/);
});

const HOSTILE = "<img src=x onerror=alert(1)></text></pre><script>alert(2)</script>";

onPage("text stays text", {
  program: `'${HOSTILE}' :- write('${HOSTILE}'), raise('${HOSTILE}'), '${HOSTILE}'(_).`,
  goal: `handle('${HOSTILE}', X, true)`,
  dialects: "iso,ciao,own",
  own: `name = "mine"\nsummary = "${HOSTILE}"\nextends = "ciao"\n`,
  laws: `[[law]]\nname = "a"\nleft = "write('${HOSTILE}')"\nright = "true"\n`,
}, async (page) => {
  for (const [tab, output] of [["compare", "result"], ["laws", "verdicts"], ["own", "changes"], ["tree", "drawing"]]) {
    await page.click(`#tab-${tab}`);
    await settled(page, output);
    assert.ok((await page.textContent(`#${output}`)).includes("<img src=x"), tab);
  }
  await page.locator("#drawing img").evaluate((image) => image.decode());
  assert.equal(await page.locator("body script, img[onerror]").count(), 0);
});
