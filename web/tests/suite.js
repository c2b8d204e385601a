// What the files of tests share: one site for each, and a tab for each test.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { after, test } from "node:test";
import { ROOT, skip, startSite } from "./site.js";

export const site = skip || (await startSite());
after(() => site.close?.());

/** A test that opens the page at a state. It fails too if the page does anything amiss. */
export function onPage(name, state, body, options = {}) {
  test(name, { skip }, async () => {
    const page = await site.open(state, options);
    try {
      await body(page);
      assert.deepEqual(page.faults, []);
    } finally {
      await page.context().close();
    }
  });
}

/** What the command line writes. */
export function catchpole(words, cwd = ROOT) {
  const built = process.env.CATCHPOLE ?? `${ROOT}/target/debug/catchpole`;
  const { stdout, error } = spawnSync(built, words, { cwd, encoding: "utf8" });
  assert.ifError(error);
  return stdout;
}
