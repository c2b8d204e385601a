// The outcomes in groups, and why they differ.

import { button, byId, download, element, type Child } from "../dom";
import { wayTo } from "../editor";
import { setupOf, type Comparison } from "../protocol";
import { notice, type Panel } from "../runner";

function group({ dialects, fields }: Comparison["groups"][number]): HTMLElement {
  const value = (lines: string[]) =>
    element("dd", { className: lines.some((line) => line.length > 30) ? "long" : "" }, lines.join("\n"));
  const rows = fields.flatMap(([name, lines]) => [element("dt", {}, name), " ", value(lines), "\n"]);
  return element("section", { className: "card" }, element("h3", {}, dialects.join(", ")), "\n", element("dl", {}, ...rows));
}

function parting({ at, heading, reasons }: Comparison["partings"][number]): HTMLElement {
  const go = wayTo(at);
  const title = element("h3", {}, go ? button(heading, () => undefined, "link") : heading);
  const list = element("ul", {}, ...reasons.map((reason) => element("li", {}, reason, "\n")));
  // Selecting a sentence, to copy it, ends in a click too.
  const onclick = ({ target }: MouseEvent) => {
    if (title.contains(target as Node) || getSelection()?.isCollapsed !== false) go?.();
  };
  return element("section", { className: "parting", onclick }, title, "\n", list);
}

export function comparison({ headline, groups, partings, reservations, warnings }: Comparison): Child[] {
  return [
    ...(headline ? [element("h2", {}, headline), "\n"] : []),
    ...reservations.map((text) => element("p", { className: "notice warning" }, text, "\n")),
    element("div", { className: "cards" }, ...groups.map(group)),
    ...partings.map(parting),
    ...warnings.map(notice),
  ];
}

export const comparisonPanel: Panel = {
  output: byId("result"),
  inputs: setupOf,
  async *run(state, engine) {
    const compared = await engine.ask("compare", { setup: setupOf(state) });
    yield [...comparison(compared), element("p", {}, download("Download JSON", "comparison.json", compared.json))];
  },
};
