// The goal, the dialects, the options and the tabs.

import { byId, element, menu } from "./dom";
import { EXAMPLES } from "./gallery";
import type { Catalogue } from "./protocol";
import { OWN, TABS, type State, type Store } from "./state";

export function bindControls(store: Store): void {
  const goal = byId<HTMLInputElement>("goal");
  const steps = byId<HTMLInputElement>("steps");
  const portable = byId<HTMLInputElement>("portable");
  const language = byId<HTMLSelectElement>("language");
  const view = byId<HTMLSelectElement>("view");
  const gallery = byId<HTMLSelectElement>("gallery");
  goal.oninput = () => store.change({ goal: goal.value }, "edit");
  steps.onchange = () => steps.reportValidity() && store.change({ steps: steps.valueAsNumber });
  portable.onchange = () => store.change({ portable: portable.checked });
  language.onchange = () => store.change({ language: language.value as State["language"] });
  view.onchange = () => store.change({ view: view.value as State["view"] });
  menu("gallery", EXAMPLES, ({ name, question }) => `${name}: ${question}`, ({ state }) =>
    store.change({ ...state, tab: store.state.tab === "tree" ? "tree" : "compare" }, "visit"));
  store.watch((state) => {
    if (goal.value !== state.goal) goal.value = state.goal.replace(/\r?\n/g, " ");
    [steps.valueAsNumber, portable.checked] = [state.steps, state.portable];
    [language.value, view.value] = [state.language, state.view];
    gallery.selectedIndex = 1 + EXAMPLES.findIndex((example) => example.state.program === state.program);
  });
  bindTabs(store);
}

function bindTabs(store: Store): void {
  TABS.forEach((tab, index) => {
    const control = byId(`tab-${tab}`);
    control.onclick = () => store.change({ tab });
    control.onkeydown = ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      const next = step && TABS.at((index + step) % TABS.length);
      if (!next) return;
      store.change({ tab: next });
      byId(`tab-${next}`).focus();
    };
    store.watch((state) => {
      control.ariaSelected = String(state.tab === tab);
      control.tabIndex = state.tab === tab ? 0 : -1;
      byId(`panel-${tab}`).hidden = state.tab !== tab;
    });
  });
}

export function bindDialects(store: Store, { dialects }: Catalogue): void {
  const all = [...dialects, { name: OWN, summary: "the one under “Your dialect”" }];
  for (const { name, summary } of all) {
    const box = element("input", { type: "checkbox", value: name });
    const label = element("label", { title: summary }, box, name === OWN ? "your own" : name);
    box.onchange = () => {
      const others = store.state.dialects.filter((other) => other !== name && all.some((known) => known.name === other));
      store.change({ dialects: box.checked ? [...others, name] : others });
    };
    store.watch((state) => {
      box.checked = state.dialects.includes(name);
      label.hidden = name === OWN && !state.own && !box.checked;
    });
    byId("dialects").append(label);
  }
}
