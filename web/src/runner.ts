// Runs what the open tab shows, whenever that changes, with progress and a way to stop.

import { byId, element, type Child } from "./dom";
import { type Editor, wayTo } from "./editor";
import { Engine, Failure, Stopped } from "./engine";
import type { Notice } from "./protocol";
import type { State, Store } from "./state";

/** How long after an edit a run starts. */
const PAUSE = 600;

export interface Panel {
  output: HTMLElement;
  /** Its own text, in which its errors are marked. */
  editor?: Editor;
  /** What its output depends on. */
  inputs(state: State): unknown;
  /** Gives its output, part by part. */
  run(state: State, engine: Engine): AsyncIterable<Child[]>;
}

export function notice({ severity, rendered, at }: Notice): HTMLElement {
  return element("pre", { className: `notice ${severity}`, onclick: wayTo(at) ?? null }, rendered);
}

export class Runner {
  private readonly engine = new Engine((done, total) => this.showProgress(done, total));
  private readonly bar = byId<HTMLProgressElement>("progress");
  /** The inputs of what each panel shows. */
  private readonly shown = new Map<Panel, string>();
  private timer = 0;
  /** The number of the latest run. An earlier one shows nothing more. */
  private turn = 0;

  constructor(private readonly store: Store, private readonly panels: Record<State["tab"], Panel>, mayRun: () => boolean) {
    byId("stop").onclick = () => this.engine.stop();
    store.watch((state, occasion) => {
      const panel = panels[state.tab];
      this.turn++;
      clearTimeout(this.timer);
      this.engine.stop();
      this.setStatus("");
      if (!mayRun()) {
        this.shown.delete(panel);
        panel.output.replaceChildren();
      }
      const isDue = mayRun() && this.shown.get(panel) !== JSON.stringify(panel.inputs(state));
      panel.output.ariaBusy = String(isDue);
      if (isDue) this.timer = setTimeout(() => void this.run(), occasion === "edit" ? PAUSE : 0);
    });
  }

  async run(): Promise<void> {
    const { state } = this.store;
    const [panel, turn, started, parts] = [this.panels[state.tab], ++this.turn, performance.now(), [] as Child[]];
    const show = (part: Child[]) => {
      parts.push(...part);
      panel.output.replaceChildren(...parts);
    };
    clearTimeout(this.timer);
    this.shown.delete(panel);
    panel.output.ariaBusy = "true";
    this.setStatus("Running…", true);
    try {
      for await (const part of panel.run(state, this.engine)) {
        if (turn !== this.turn) return;
        show(part);
      }
      if (turn !== this.turn) return;
      panel.editor?.mark([]);
      this.shown.set(panel, JSON.stringify(panel.inputs(state)));
      this.setStatus(`Ran in ${((performance.now() - started) / 1000).toFixed(2)} s.`);
    } catch (error) {
      if (turn !== this.turn) return;
      const { notices } = error instanceof Failure ? error : Failure.because(String(error));
      if (error instanceof Stopped) {
        show([element("p", {}, "Stopped before it had a result.")]);
      } else {
        panel.editor?.mark(notices);
        show(notices.map(notice));
      }
      this.setStatus("");
    }
    panel.output.ariaBusy = "false";
  }

  private setStatus(text: string, isRunning = false): void {
    byId("status").textContent = text;
    this.bar.hidden = byId("stop").hidden = !isRunning;
    this.bar.removeAttribute("value");
  }

  private showProgress(done: number, total: number): void {
    const count = (number: number) => number.toLocaleString("en");
    byId("status").textContent = total ? `${count(done)} of ${count(total)} cases` : `${count(done)} steps`;
    if (total) this.bar.value = done / total;
  }
}
