// The page shows what was run, and loses nothing that was typed.

import assert from "node:assert/strict";
import { test } from "node:test";
import { retype, settled, skip, textOf } from "./site.js";
import { onPage, site } from "./suite.js";

const LOOP = { program: "loop :- loop.\n", goal: "loop", dialects: "iso" };
const example = async (page, name) =>
  page.selectOption("#gallery", { label: await page.locator("#gallery option", { hasText: `${name}:` }).first().textContent() });

onPage("a run that could not be made has no outcome, on any tab", "", async (page) => {
  await example(page, "java");
  for (const [tab, output] of [["compare", "result"], ["tree", "drawing"]]) {
    await page.click(`#tab-${tab}`);
    assert.match(await settled(page, output), /in tuprolog could not be made/);
    assert.equal(await page.locator(`#${output} :is(.card, img, button)`).count(), 0);
  }
  await page.fill("#goal", "");
  assert.match(await settled(page, "drawing"), /^error: there is no goal to run$/);
});

onPage("the dialects that could run are still compared", {
  goal: "catch(java_object('java.lang.Object', [], _), _, true)", dialects: "tuprolog,iso,ciao-1.25",
}, async (page) => {
  assert.match(await settled(page), /in tuprolog could not be made[^]*All 2 dialects agree/);
});

onPage("a load's warning is shown with the tree, and marked", { program: "p.\n:- fail.\n", goal: "p", tab: "tree" }, async (page) => {
  assert.match(await settled(page, "drawing"), /warning: .*directive/);
  assert.match(await page.locator("#program .cm-lintRange-warning").first().innerText(), /:-|fail/);
});

onPage("neither Back, a reload nor the gallery loses the last key", LOOP, async (page) => {
  await example(page, "scope");
  await retype(page, "program", "before_back.");
  await page.evaluate(() => history.back());
  await page.locator("#program", { hasText: "loop" }).waitFor();
  await page.evaluate(() => history.forward());
  await page.locator("#program", { hasText: "before_back." }).waitFor();

  await retype(page, "program", "before_gallery.");
  await example(page, "scope");
  assert.match(await textOf(page, "program"), /^% Does a handler stay/, "an example can be chosen twice");
  assert.equal(await page.inputValue("#gallery"), "");
  await page.evaluate(() => history.back());
  await page.locator("#program", { hasText: "before_gallery." }).waitFor();

  await retype(page, "program", "before_reload.");
  await page.reload();
  assert.match(await page.evaluate(() => location.hash), /before_reload/);
});

onPage("an example says that it replaces the reader's dialect", { goal: "true", own: 'name = "precious"\n' }, async (page) => {
  await example(page, "effects");
  await page.getByRole("button", { name: "Bring mine back" }).click();
  await page.click("#tab-own");
  await page.locator("#own", { hasText: "precious" }).waitFor();
});

onPage("a program too long for a link says so, and outlasts a reload", { goal: "p(X)", dialects: "iso" }, async (page) => {
  await retype(page, "program", "% a line of nothing\n".repeat(65_000) + "p(kept).");
  await page.locator("#announcement", { hasText: "too long for a link" }).waitFor();
  await page.reload();
  assert.match(await settled(page), /X = kept/);
});

onPage("a run uses the limit that is shown", { ...LOOP, goal: "between(1, 9, X), length(_, X)" }, async (page) => {
  await settled(page);
  const runWith = async (field, text) => {
    await page.click(field, { position: { x: 10, y: 10 } });
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type(text);
    await page.keyboard.press("Control+Enter");
  };
  await runWith("#answers", "2");
  assert.doesNotMatch(await settled(page), /X = 3/);
  await runWith("#steps", "0");
  await page.locator("#result", { hasText: "Nothing was run" }).waitFor();
  await page.click("#goal");
  assert.equal(await page.inputValue("#steps"), "10000000");
  assert.match(await settled(page), /X = 2/);
});

onPage("a damaged link no longer says that it has not been run, once it has", "#goal=true&steps=x", async (page) => {
  await page.click("#run");
  assert.match(await settled(page), /agree/);
  assert.match(await page.innerText("#link-problem"), /damaged\. What could be read is below\.$/);
});

for (const [goal, program] of [["between(1, inf, X)", ""], ["p", ":- use_module(library(nowhere))."], ["intercept(true, _, true)", ""],
  ["length(_, 3000000000)", ""], ["true", ":- module(m, [], [assertions]). :- pred p(X) : int(X) # \"doc\"."]]) {
  onPage(`no message about ${program || goal} names a flag`, { goal, program, dialects: "iso,sicstus" }, async (page) => {
    assert.doesNotMatch(await settled(page), / --[a-z]/);
  });
}

test("Run tries again for an engine that did not download", { skip }, async () => {
  site.outage.engine = true;
  const page = await site.open();
  await page.locator("#status", { hasText: "could not be loaded" }).waitFor().finally(() => (site.outage.engine = false));
  await page.click("#run");
  assert.match(await settled(page), /fall into 3 groups/);
  await page.context().close();
});
