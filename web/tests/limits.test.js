// Runs that do not end, or ask for more than a browser has.

import assert from "node:assert/strict";
import { settled } from "./site.js";
import { onPage } from "./suite.js";

const program = `
loop :- loop.
grow(Xs) :- grow([Xs|Xs]), true(Xs).
true(_).
nest(0, z) :- !.
nest(N, f(T, x)) :- M is N - 1, nest(M, T).
`;
const ENDLESS = { program, dialects: "iso", steps: 1e15 };

async function stillWorks(page) {
  await page.fill("#goal", "X is 6 * 7");
  assert.match(await settled(page), /X = 42/);
}

onPage("a runaway ends at the limit on steps", { program, goal: "loop", dialects: "iso,ciao" }, async (page) => {
  assert.match(await settled(page), /agree so far[^]*step limit/);
  await stillWorks(page);
});

onPage("a long run shows progress, and stops when it is told to", { ...ENDLESS, goal: "loop" }, async (page) => {
  await page.locator("#status", { hasText: /[\d,]+ steps/ }).waitFor();
  await page.click("#stop");
  assert.match(await settled(page), /Stopped/);
  await stillWorks(page);
});

for (const goal of ["grow([])", "length(Xs, 3000000000)", "functor(_, f, 400000000)", "_ is 7 ^ (2 ^ 40)", "findall(x, repeat, _)",
  "repeat, assertz(f([a,b,c,d,e,f,g,h])), fail", "format('~*c', [4000000000, 0'x])"]) {
  onPage(`${goal} ends at a limit`, { ...ENDLESS, goal }, async (page) => {
    const shown = await settled(page);
    assert.match(shown, /limit|resource_error|representation_error/);
    assert.doesNotMatch(shown, /browser ran out/);
    await stillWorks(page);
  });
}

const DEEP = "\\+ \\+ (nest(200000, T), copy_term(T, U), T == U, assertz(deep(T)), retract(deep(U))), write(done)";

onPage("a deep term does not overflow the stack", { program, goal: DEEP, dialects: "iso" }, async (page) => {
  assert.match(await settled(page), /output\s+done/);
});

onPage("there are no files but the run's own", {
  goal: "open(f, write, S), write(S, 'a.'), close(S), open(f, read, R), read(R, X), catch(open('/etc/hosts', read, _), error(E, _), true)",
  dialects: "iso",
}, async (page) => {
  assert.match(await settled(page), /X = a[^]*existence_error/);
});
