// Keeps the address and the state in step.

import { byId } from "./dom";
import { decode, encode } from "./link";
import { Store, type State } from "./state";

/** Browsers refuse to change the address at the pace of typing. */
const PAUSE = 400;
const DRAFT = "catchpole-draft";

/** A tab's storage holds the edits that the address lacks, for a reload. It may be full, or forbidden. */
function draft(act: (storage: Storage) => string | null | undefined): string | undefined {
  try {
    return act(sessionStorage) ?? undefined;
  } catch {
    return undefined;
  }
}

export class Address {
  readonly store: Store;
  /** Whether the state is what could be read of a damaged link, and so is not to be run unasked. */
  isDamaged = false;
  private timer = 0;
  private isReading = false;

  constructor(private readonly first: State) {
    const [from, to] = draft((storage) => storage.getItem(DRAFT))?.split("\n") ?? [];
    this.store = new Store(this.read(from === location.hash && to ? to : location.hash));
    this.isReading = true;
    this.store.watch((_, occasion) => this.isReading || this.follow(occasion === "edit", occasion === "visit"));
    this.isReading = false;
    addEventListener("hashchange", () => {
      clearTimeout(this.timer);
      this.isReading = true;
      this.store.change(this.read(location.hash));
      this.isReading = false;
    });
  }

  get link(): string {
    return new URL(encode(this.store.state), location.href).href;
  }

  private read(fragment: string): State {
    const { state, problems } = fragment.length > 1 ? decode(fragment) : { state: this.first, problems: [] };
    this.complain(problems);
    return state;
  }

  private complain(problems: string[]): void {
    this.isDamaged = problems.length > 0;
    const banner = byId("link-problem");
    banner.hidden = !this.isDamaged;
    banner.textContent = this.isDamaged
      ? `This link cannot be read whole: ${problems.slice(0, 5).join("; ")}. What could be read is below, and has not been run.`
      : "";
  }

  private follow(canWait: boolean, isVisit: boolean): void {
    this.complain([]);
    clearTimeout(this.timer);
    const fragment = encode(this.store.state);
    const write = () => {
      history[isVisit ? "pushState" : "replaceState"](null, "", fragment);
      draft((storage) => void storage.removeItem(DRAFT));
    };
    if (canWait) {
      draft((storage) => void storage.setItem(DRAFT, `${location.hash}\n${fragment}`));
      this.timer = setTimeout(write, PAUSE);
    } else {
      write();
    }
  }
}
