// The walkthrough, followed with its own buttons and its own snippets.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { code } from "./steps";
import { eventually, shows } from "./workbench";

const FILE = "gate.tlsf";

function snippets(step: string): string[] {
  const text = fs.readFileSync(path.join(__dirname, `../walkthrough/${step}.md`), "utf8");
  return [...text.matchAll(/```tlsf\n(.*?)```/gs)].map(([, snippet = ""]) => snippet);
}

/** Changes the file on disk, which the editor follows. */
async function edit(change: (text: string) => string, sign: RegExp): Promise<void> {
  code.write(FILE, change(code.read(FILE)));
  await shows(code.lines(FILE), sign);
}

const replaceMain = (main: string, sign: RegExp) =>
  edit((text) => text.slice(0, text.indexOf("MAIN")) + main, sign);
const addToMain = (sections: string, sign: RegExp) =>
  edit((text) => text.replace("MAIN {\n", `MAIN {\n${sections}`), sign);

async function press(step: string, button: string): Promise<void> {
  const entry = code.page.locator(".getting-started-step", { hasText: step });
  await eventually(async () => {
    await entry.locator(".step-title").click({ timeout: 5000 });
    await entry.getByRole("button", { name: button, exact: true }).click({ timeout: 5000 });
  });
}

/** Waits for the panel with this title to show the text, and closes it. */
async function readPanel(title: string, text: RegExp): Promise<void> {
  await code.tab(`${title} ${FILE}`).waitFor();
  await eventually(async () => {
    const answers = code.page.frames().map((frame) => frame.locator("#answer").allTextContents());
    assert.match((await Promise.all(answers)).join(), text);
  });
  await code.closeTab(`${title} ${FILE}`);
}

async function saveAs(name: string): Promise<void> {
  const input = code.page.locator(".quick-input-box input");
  await eventually(async () => {
    assert.ok((await input.inputValue()).startsWith(code.folder));
  });
  await code.answer(path.join(code.folder, name));
}

test("the five steps lead from an empty folder to a controller", async () => {
  try {
    await code.run("Welcome: Open Walkthrough...");
    await code.choose("Get Started with TLSF");
    await eventually(async () => {
      assert.equal(await code.page.locator(".getting-started-step").count(), 5);
    });

    await press("Signals and steps", "New Specification");
    await saveAs(FILE);
    await shows(code.lines(FILE), /TITLE: +"gate"/);
    await replaceMain(snippets("signals").join(""), /car -> open/);
    await code.lens(FILE, "Realizable").waitFor();
    await code.photograph("walkthrough-start");

    await replaceMain(snippets("time").join(""), /leaves/);
    await press("Rules about time", "Show a Run");
    await readPanel("Run of", /count/);

    await press("When there is no controller", "Explain Realizability");
    await readPanel("Realizability of", /Unrealizable.*G F leaves/s);
    await addToMain(snippets("conflict").join(""), /G F leaves/);

    const [scenarios = "", rules = ""] = snippets("tests");
    await edit((text) => text + scenarios, /SCENARIOS/);
    await press("When the controller is useless", "Show Tests");
    await readPanel("Tests of", /1 passed, 1 failed/);
    await addToMain(rules, /open -> car/);
    await press("When the controller is useless", "Show Tests");
    await readPanel("Tests of", /2 passed, 0 failed/);

    await press("Run it", "Export Controller");
    await code.choose("python");
    await saveAs("gate.py");
    await eventually(() => {
      assert.match(code.read("gate.py"), /class Controller/);
    });
  } finally {
    await code.photograph("walkthrough");
  }
});
