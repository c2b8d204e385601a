// A law file, its verdicts, and their counterexamples.

import { button, byId, element, menu } from "../dom";
import { Editor } from "../editor";
import { setupOf, type Catalogue, type Counterexample, type Ruling } from "../protocol";
import { notice, type Panel } from "../runner";
import type { State, Store } from "../state";

const FIRST = "drops-inner-choices";

/** The program and the goal are the counterexamples' to choose. */
const setup = (state: State) => ({ ...setupOf(state), program: "", goal: "", portable: false });

export function lawsPanel(store: Store, { laws }: Catalogue): Panel {
  menu("law", laws, ({ name }) => name, ({ file }) => store.change({ laws: file }, "visit"));
  const first = laws.find(({ name }) => name === FIRST)?.file;
  const start = () => store.state.laws || store.change({ laws: first ?? "" });
  store.watch((state, occasion) => state.tab === "laws" && occasion !== "edit" && queueMicrotask(start));

  const counterexample = ({ program, sides }: Counterexample) => [
    ...(program ? [element("pre", {}, program)] : []),
    ...sides.map(({ goal, outcome }, index) => element("div", { className: "side" },
      element("code", {}, goal),
      element("div", { className: "aside" }, outcome),
      button(`Compare the ${index ? "right" : "left"} side`, () =>
        store.change({ program, goal, portable: false, tab: "compare" }, "visit"), "link"))),
  ];
  const ruling = ({ dialect, verdict, text, counterexample: found }: Ruling) =>
    element("section", { className: "card" },
      element("h3", {}, `${dialect}: `, element("span", { className: verdict }, text)),
      ...(found ? counterexample(found) : []));

  return {
    output: byId("verdicts"),
    editor: new Editor(store, "laws", "laws.toml", "Law file"),
    inputs: (state) => [setup(state), state.laws],
    async *run(state, engine) {
      const report = await engine.ask("testLaws", { setup: setup(state), laws: state.laws });
      yield [
        ...report.warnings.map(notice),
        ...report.laws.flatMap(({ name, rulings }) =>
          [element("h2", {}, name), element("div", { className: "cards" }, ...rulings.map(ruling))]),
        ...report.notes.map((note) => element("p", { className: "aside" }, note)),
      ];
    },
  };
}
