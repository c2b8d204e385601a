// Puts the page together.

import { Address } from "./address";
import { bindControls, bindDialects } from "./controls";
import { byId } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { bindFindings } from "./findings";
import { FIRST } from "./gallery";
import { comparisonPanel } from "./panels/comparison";
import { lawsPanel } from "./panels/laws";
import { ownPanel } from "./panels/own";
import { treePanel } from "./panels/tree";
import { Runner } from "./runner";

async function share(link: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(link);
    byId("share").textContent = "Copied";
    setTimeout(() => (byId("share").textContent = "Copy link"), 2000);
  } catch {
    // Only a secure page has a clipboard.
    prompt("The link to this experiment:", link);
  }
}

async function start(): Promise<void> {
  const address = new Address(FIRST);
  const { store } = address;
  byId("status").textContent = "Loading the engine…";
  byId("share").onclick = () => void share(address.link);
  byId("query").onsubmit = (event) => event.preventDefault();
  bindControls(store);
  bindFindings(store, new Editor(store, "program", "program.pl", "Program"));

  const clerk = new Engine();
  const catalogue = await clerk.ask("catalogue", {});
  bindDialects(store, catalogue);
  const panels = { compare: comparisonPanel, tree: treePanel, laws: lawsPanel(store, catalogue), own: ownPanel(store, catalogue, clerk) };
  const runner = new Runner(store, panels, () => !address.isDamaged);
  byId("run").onclick = () => {
    // On a phone the results are a screen further down.
    if (byId("tabs").getBoundingClientRect().top > innerHeight / 2) byId("tabs").scrollIntoView();
    void runner.run();
  };
  addEventListener("keydown", ({ key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && void runner.run());
}

start().catch((error: Error) => (byId("status").textContent = error.message));
