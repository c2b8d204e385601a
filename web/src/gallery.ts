// The programs of examples/. Each opens with its question, and then a command that answers it.

import { BLANK, OWN, type State } from "./state";

const FILES = import.meta.glob<string>("../../examples/*.{pl,toml}", { query: "?raw", import: "default", eager: true });

export interface Example {
  name: string;
  question: string;
  state: Partial<State>;
}

function example([path, program]: [string, string]): Example {
  const [question = "", command = ""] = program.split("\n").map((line) => line.replace(/^% /, ""));
  const words = [...command.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const flag = (name: string) => (words.includes(name) ? words[words.indexOf(name) + 1] : undefined);
  const own = FILES[`../../${flag("-d")}`];
  const state = {
    program,
    goal: flag("-g") ?? "",
    dialects: own ? [OWN] : (flag("-d")?.split(",") ?? BLANK.dialects),
    language: BLANK.language,
    portable: words.includes("--as-portable"),
    steps: Number(flag("--max-steps") ?? BLANK.steps),
    ...(own && { own }),
  };
  return { name: path.replace(/^.*\/|\.pl$/g, ""), question, state };
}

export const EXAMPLES = Object.entries(FILES).filter(([path]) => path.endsWith(".pl")).map(example);

/** What the page opens on. */
export const FIRST: State = { ...BLANK, ...EXAMPLES.find(({ name }) => name === "resume")?.state };
