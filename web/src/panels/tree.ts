// The runs as one tree.

import { byId, download, element } from "../dom";
import { setupOf } from "../protocol";
import type { Panel } from "../runner";

let picture = "";

export const treePanel: Panel = {
  output: byId("drawing"),
  inputs: (state) => [setupOf(state), state.view],
  async *run(state, engine) {
    const { svg, dot, tikz, html, text } = await engine.ask("draw", { setup: setupOf(state), view: state.view });
    URL.revokeObjectURL(picture);
    picture = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    yield [
      element("div", { className: "picture", tabIndex: 0 },
        element("img", { src: picture, alt: "The tree of the run. It is also given as text below." })),
      element("p", { className: "row" }, "Download",
        download("SVG", "tree.svg", svg),
        download("DOT", "tree.dot", dot),
        download("TikZ", "tree.tex", tikz),
        download("A page that replays it", "tree.html", html)),
      element("details", {}, element("summary", {}, "As text"), element("pre", {}, text)),
    ];
  },
};
