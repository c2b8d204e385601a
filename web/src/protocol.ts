// What the page asks of the engine, and what that answers. web/engine has the same shapes.

import type { State } from "./state";

export type Setup = Pick<State, "program" | "goal" | "dialects" | "portable" | "steps" | "own"> & {
  language: string | null;
};

export function setupOf({ program, goal, dialects, language, portable, steps, own }: State): Setup {
  return { program, goal, dialects, language: language || null, portable, steps, own };
}

/** Columns and lengths count characters, and not UTF-16 units. */
export interface Place {
  file: string;
  line: number;
  column: number;
  length: number;
}

export interface Notice {
  severity: "error" | "warning";
  message: string;
  help?: string | null;
  at?: Place | null;
  /** As the command line shows it. */
  rendered: string;
}

export interface Catalogue {
  dialects: { name: string; summary: string }[];
  laws: { name: string; file: string }[];
  properties: [string, string[]][];
}

export interface Comparison {
  headline: string | null;
  groups: { dialects: string[]; fields: [string, string[]][] }[];
  partings: { at: Place; heading: string; reasons: string[] }[];
  reservations: string[];
  warnings: Notice[];
  json: string;
}

export interface Counterexample {
  program: string;
  sides: { goal: string; outcome: string }[];
}

export interface Ruling {
  dialect: string;
  verdict: string;
  text: string;
  counterexample: Counterexample | null;
}

export interface Description {
  name: string;
  extends?: string;
  handlers: Record<string, Record<string, unknown>>;
}

/** Each task's arguments, and its answer. */
export interface Tasks {
  catalogue: [object, Catalogue];
  check: [{ setup: Setup }, { notice: Notice; dialects: string[] }[]];
  compare: [{ setup: Setup }, Comparison];
  draw: [{ setup: Setup; view: string }, Record<"svg" | "dot" | "tikz" | "html" | "text", string>];
  testLaws: [
    { setup: Setup; laws: string },
    { laws: { name: string; rulings: Ruling[] }[]; notes: string[]; warnings: Notice[] },
  ];
  describe: [{ own: string }, Description];
  derive: [{ parent: string }, string];
  setProperty: [{ own: string; handler: string; property: string; value: string }, string];
  distinguish: [{ setup: Setup }, { program: string; goal: string } | { agreement: string }];
}

export interface ToWorker {
  module: WebAssembly.Module;
  request: string;
}

export type FromWorker = { done: number; total: number } | { reply: string; bytes: number } | { crash: string };
