// One workbench for the tests of a file, and what they do with a copy of the arbiter.

import { after, before, test } from "node:test";
import { setImmediate } from "node:timers/promises";
import type { Locator } from "playwright-core";
import { eventually, shows, Workbench } from "./workbench";

export const code = new Workbench();

/** The user's settings, which a file of tests may add to. */
export const settings: Record<string, unknown> = {};

before(async () => {
  // This hook starts at once, before the importing file has added its settings.
  await setImmediate();
  await code.start({ settings });
});
after(() => code.stop());

type Body = (file: string) => Promise<void>;

/** A test with its own copy of a file of editors/testing, open as the only editor. */
export function withSample(title: string, name: string, sample: string, body: Body) {
  const file = `${name}.tlsf`;
  code.addFile(file, sample);
  test(title, async () => {
    try {
      await code.open(file);
      await body(file);
    } finally {
      await code.photograph(name);
    }
  });
}

export function withArbiter(title: string, name: string, body: Body) {
  withSample(title, name, "arbiter.tlsf", async (file) => {
    await shows(code.statusBar, /n = 2/);
    await body(file);
  });
}

export const basicOf = (file: string) => file.replace(/(\.tlsf)?$/, ".basic.tlsf");

export async function openPreview(file: string): Promise<void> {
  await code.page.getByRole("button", { name: /^Show Basic TLSF/ }).click();
  await shows(code.lines(basicOf(file)), /req_1/);
}

/** Replaces the one character that is the value of n. */
export async function typeValue(file: string, value: string): Promise<void> {
  await code.goTo(file, 10, 9);
  await code.page.keyboard.press("Delete");
  await code.page.keyboard.insertText(value);
}

export async function override(value: string): Promise<void> {
  await shows(code.page.locator(".quick-input-title"), /Value of n/);
  await code.answer(value);
  await shows(code.statusBar, new RegExp(`n = ${value} \\(overridden\\)`));
}

/** Takes the first quick fix, once it has this title. New diagnostics close the list. */
export async function quickFix(title: RegExp): Promise<void> {
  await eventually(async () => {
    await code.page.keyboard.press("Escape");
    await code.page.keyboard.press("Control+.");
    await shows(code.page.locator(".action-widget .focused"), title, 5000);
  });
  await code.page.keyboard.press("Enter");
}

export const upToDate = () => code.statusBar.getByText("out of date").waitFor({ state: "hidden" });

export const panel = () => code.page.frameLocator("iframe.webview").frameLocator("#active-frame");

const activeTextEditor = () => code.page.locator(".editor-group-container.active .monaco-editor");

/** VS Code polls a webview's focus, and a late report would take keys from the next editor. */
export async function focusInPanel(element: Locator): Promise<void> {
  await element.focus();
  await activeTextEditor().first().waitFor({ state: "hidden" });
}

/** Clicks the panel's link to a line, and waits until keys go to the editor that shows it. */
export async function followLink(line: number): Promise<void> {
  const link = panel().getByRole("link", { name: `line ${line}` });
  await focusInPanel(link);
  await link.click();
  await activeTextEditor().and(code.page.locator(".focused")).waitFor();
}

export async function suchThat(formula: string): Promise<void> {
  const box = panel().getByLabel("Such that");
  await focusInPanel(box);
  await box.fill(formula);
  await panel().getByRole("button").click();
}
