// A dialect of the reader's own, and how it differs from the one that it extends.

import { button, byId, element, menu } from "../dom";
import { Editor } from "../editor";
import { type Engine, Failure } from "../engine";
import { setupOf, type Catalogue, type Description } from "../protocol";
import { notice, type Panel } from "../runner";
import { OWN, type Store } from "../state";
import { comparison } from "./comparison";

/** Most changes of one property leave it a dialect. */
const FIRST_PARENT = "ciao";

export function ownPanel(store: Store, { dialects, properties }: Catalogue, clerk: Engine): Panel {
  const output = byId("changes");
  // One at a time, so that each change is made to the file that the last one gave.
  let rewriting = Promise.resolve();
  const rewrite = (task: () => Promise<string>, occasion: "choice" | "visit" = "choice") => {
    rewriting = rewriting.then(task).then(
      (own) => store.change({ own }, occasion),
      (error) => output.replaceChildren(...(error instanceof Failure ? error.notices.map(notice) : [])),
    );
  };
  menu("parent", dialects, ({ name }) => name, ({ name }) => rewrite(() => clerk.ask("derive", { parent: name }), "visit"));
  store.watch(({ tab, own }, occasion) => {
    if (tab === "own" && !own && occasion !== "edit") rewrite(() => clerk.ask("derive", { parent: FIRST_PARENT }));
  });

  const showProperties = ({ handlers }: Description) => {
    const focused = document.activeElement?.id;
    const rows = Object.entries(handlers).map(([handler, settings]) =>
      element("fieldset", {}, element("legend", {}, handler), ...properties.map(([property, values]) => {
        const options = values.map((value) => new Option(value, value, false, value === settings[property]));
        const select = element("select", { id: `${handler} ${property}` }, ...options);
        select.onchange = () => {
          const { value } = select;
          rewrite(() => clerk.ask("setProperty", { own: store.state.own, handler, property, value }));
        };
        return element("label", { className: "property" }, property, select);
      })));
    byId("properties").replaceChildren(...rows);
    if (focused) document.getElementById(focused)?.focus();
  };

  return {
    output,
    editor: new Editor(store, "own", "own.toml", "Dialect file"),
    inputs: (state) => ({ ...setupOf(state), dialects: [] }),
    async *run(state, engine) {
      if (!state.own) return yield [];
      const described = await engine.ask("describe", { own: state.own });
      showProperties(described);
      const setup = { ...setupOf(state), dialects: [described.extends ?? "iso", OWN] };
      if (state.goal.trim()) {
        const compared = await engine.ask("compare", { setup });
        yield [element("p", { className: "aside" }, "On your program and goal:"), ...comparison(compared)];
        if (compared.groups.length > 1) return;
      }
      const found = await engine.ask("distinguish", { setup: { ...setup, portable: false } });
      if ("agreement" in found) return yield [element("p", {}, found.agreement)];
      const open = () => store.change({ ...found, dialects: setup.dialects, portable: false, tab: "compare" }, "visit");
      yield [
        element("h2", {}, "The smallest program on which they differ"),
        element("pre", {}, `${found.program}?- ${found.goal}.`),
        button("Compare them on it", open, "link"),
      ];
    },
  };
}
