// A view is true, or says that it is not.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import {
  basicOf,
  code,
  followLink,
  openPreview,
  override,
  panel,
  settings,
  suchThat,
  typeValue,
  upToDate,
  withArbiter,
} from "./steps";
import { eventually, shows, textOf } from "./workbench";

settings["window.dialogStyle"] = "custom";
code.addFile("other.tlsf");
const ARBITER = code.read("other.tlsf");

const withValue = (n: number) => ARBITER.replace("n = 2", `n = ${n}`);

/** Waits until the preview is the expansion for this value of n. */
function previewHas(file: string, n: number): Promise<void> {
  // The lines are in no order in the page.
  return eventually(async () => {
    const inputs = (await textOf(code.lines(basicOf(file)))).match(/req_\d+;/g);
    assert.equal(inputs?.length, n);
  });
}

async function setValue(value: string): Promise<void> {
  await code.run("TLSF: Change Parameters...");
  await override(value);
}

function markedAs(reason: string): Promise<void> {
  return code.statusBar
    .locator(`[aria-label*="out of date"][aria-label*="${reason}"]`)
    .first()
    .waitFor();
}

async function discard(name: string): Promise<void> {
  await code.closeTab(name);
  await code.page.getByRole("button", { name: "Don't Save" }).click();
  await code.tab(name).waitFor({ state: "detached" });
}

/** Opens an untitled arbiter with its preview, and gives its name. */
async function openUntitled(): Promise<string> {
  await code.run("File: New Untitled Text File");
  await code.page.locator('.monaco-editor[data-uri^="untitled:"]').waitFor();
  await code.run("Change Language Mode");
  await code.choose("TLSF");
  await code.goTo("Untitled-1", 1, 1);
  await code.page.keyboard.insertText(ARBITER.replace(/\/\/.*/, "").replace(/\s+/g, " "));
  await openPreview("Untitled-1");
  return "Untitled-1";
}

async function saveDialogue(name: string): Promise<void> {
  const input = code.page.locator(".quick-input-box input");
  await eventually(async () => {
    assert.match(await input.inputValue(), /^\/.*\.\w+$/);
  });
  await code.answer(path.join(code.folder, name));
}

withArbiter("overrides outlive a closed tab and a reload", "kept", async (file) => {
  await code.closeTab(file);
  await code.glance(file);
  await openPreview(file);
  await setValue("5");
  await code.glance("other.tlsf");
  await code.tab(file).waitFor({ state: "detached" });
  await shows(code.statusBar, /n = 2/);
  await code.glance(file);
  await shows(code.statusBar, /n = 5 \(overridden\)/);
  await previewHas(file, 5);

  await code.reload();
  await shows(code.statusBar, /n = 5 \(overridden\)/);
  await previewHas(file, 5);
  await code.run("TLSF: Export As...");
  await code.choose("promela");
  await shows(code.page.locator(".quick-input-title"), /with n = 5/);
  await saveDialogue("kept.pml");
  await eventually(() => {
    assert.match(code.read("kept.pml"), /req_4/);
  });
});

withArbiter("a panel outlives a reload, with its question", "reloaded", async () => {
  await code.run("TLSF: Show a Run");
  await suchThat("F (ack[0] && ack[1])");
  await shows(panel().locator("pre"), /i = 0, j = 1/);
  await code.reload();
  await shows(panel().locator("pre"), /i = 0, j = 1/);
  assert.equal(await panel().getByLabel("Such that").inputValue(), "F (ack[0] && ack[1])");
});

withArbiter("an override follows its parameter through a rename", "parameter", async (file) => {
  await openPreview(file);
  await setValue("5");
  await code.goTo(file, 10, 5);
  await code.page.keyboard.press("F2");
  const box = code.page.locator(".rename-box input");
  await box.fill("clients");
  await box.press("Enter");
  await shows(code.statusBar, /clients = 5 \(overridden\)/);
  await code.run("File: Save All Files");
  await upToDate();
  await previewHas(file, 5);
  await code.reload();
  await shows(code.statusBar, /clients = 5 \(overridden\)/);
});

withArbiter("the views say when an open source is moved on disk", "moved", async (file) => {
  await code.run("TLSF: Show a Run");
  await panel().locator("svg").first().waitFor();
  await code.tab(file).click();
  await openPreview(file);
  const [here, there] = [path.join(code.folder, file), path.join(code.folder, "away.txt")];
  fs.renameSync(here, there);
  await markedAs("moved or deleted");
  fs.renameSync(there, here);
  await upToDate();
  await code.tab(`Run of ${file}`).click();
  fs.rmSync(here);
  await shows(panel().locator("#status"), /moved or deleted/);
});

withArbiter("the preview says when the folder of its source is moved", "beside", async () => {
  fs.mkdirSync(path.join(code.folder, "folder"));
  code.write("folder/inner.tlsf", ARBITER);
  await code.explorer("folder").click();
  await code.glance("inner.tlsf");
  await openPreview("inner.tlsf");
  fs.renameSync(path.join(code.folder, "folder"), path.join(code.folder, "zone"));
  await markedAs("moved or deleted");
});

withArbiter("a jump to a closed source leaves the preview in sight", "sight", async (file) => {
  await openPreview(file);
  await code.closeTab(file);
  await code.tab(file).waitFor({ state: "detached" });
  await eventually(async () => {
    await code.lines(basicOf(file)).getByText("req_1").first().click();
    await code.page.keyboard.press("F12");
    await code.editor(file).and(code.page.locator(".focused")).waitFor({ timeout: 5000 });
  });
  await shows(code.statusBar, /Ln 21, Col 5/);
  await code.editor(basicOf(file)).waitFor();
  await eventually(async () => {
    assert.equal(await code.page.locator(".tab").count(), 2);
  });
});

withArbiter("the views and the overrides follow a renamed source", "old", async (file) => {
  await setValue("3");
  await code.run("TLSF: Show a Run");
  await suchThat("F ack[2]");
  await code.tab(file).click();
  await openPreview(file);
  await code.explorer(file).click();
  await code.page.keyboard.press("F2");
  await code.page.locator(".explorer-item input").fill("new.tlsf");
  await code.page.keyboard.press("Enter");
  await code.tab(basicOf(file)).waitFor({ state: "detached" });
  await code.tab("Run of old.tlsf").waitFor({ state: "detached" });
  await code.tab("new.basic.tlsf").click();
  await previewHas("new.tlsf", 3);
  await code.tab("Run of new.tlsf").click();
  await shows(panel().locator("#parameters"), /n = 3 \(overridden\)/);
  assert.equal(await panel().getByLabel("Such that").inputValue(), "F ack[2]");
});

withArbiter("the preview follows an untitled source that is saved", "first", async () => {
  await openUntitled();
  await setValue("4");
  await code.page.keyboard.press("Control+s");
  await saveDialogue("named.tlsf");
  await previewHas("named.tlsf", 4);
  await eventually(async () => {
    assert.doesNotMatch(await textOf(code.page.locator(".tab")), /Untitled/);
  });
  await upToDate();
  await code.page.keyboard.insertText(" ");
  await markedAs("has changed");
});

withArbiter("the preview of a discarded untitled source is marked", "second", async () => {
  const name = await openUntitled();
  await code.page.locator(".tab.dirty").click({ button: "middle" });
  await code.page.getByRole("button", { name: "Don't Save" }).click();
  await markedAs(`${name} is closed`);
  assert.equal(await code.page.locator(".tab").count(), 2);
});

withArbiter("the preview follows a closed source on disk", "closed", async (file) => {
  await openPreview(file);
  await code.closeTab(file);
  await code.tab(file).waitFor({ state: "detached" });
  code.write(file, withValue(3));
  await previewHas(file, 3);
  code.write(file, withValue(4));
  await previewHas(file, 4);
  fs.rmSync(path.join(code.folder, file));
  await markedAs("moved or deleted");
  code.write(file, withValue(5));
  await previewHas(file, 5);
  await upToDate();
});

withArbiter("the preview forgets edits that are discarded", "discarded", async (file) => {
  await openPreview(file);
  await typeValue(file, "3");
  await code.run("TLSF: Refresh Basic TLSF");
  await previewHas(file, 3);
  await discard(file);
  await previewHas(file, 2);
  await upToDate();
});

withArbiter("an out-of-date preview leads nowhere", "jump", async (file) => {
  const jump = async () => {
    await code.lines(basicOf(file)).getByText("req_1").first().click();
    await code.page.keyboard.press("F12");
  };
  await openPreview(file);
  await code.goTo(file, 1, 1);
  await code.page.keyboard.insertText("\n\n\n");
  await markedAs("has changed");
  await jump();
  await shows(code.page.locator(".monaco-editor-overlaymessage"), /No definition found/);
  await code.run("File: Save All Files");
  await upToDate();
  await eventually(async () => {
    await jump();
    await code.editor(file).and(code.page.locator(".focused")).waitFor({ timeout: 5000 });
  });
  await shows(code.statusBar, /Ln 24, Col 5/);
});

withArbiter("contradictions show whenever the text is the saved one", "undo", async (file) => {
  const warning = code.editor(file).locator(".squiggly-warning").first();
  code.write(file, ARBITER.replace("!ack[0] W req[0];", "ack[0] && ack[1];"));
  await code.goTo(file, 31, 1);
  await warning.waitFor();
  await code.page.keyboard.insertText(" ");
  await warning.waitFor({ state: "detached" });
  await code.page.keyboard.press("Control+z");
  await warning.waitFor();
});

withArbiter("the snippet mutex holds in every step of a guarantee", "mutex", async (file) => {
  await code.goTo(file, 31, 22);
  await code.page.keyboard.insertText("\n    mute");
  await code.page.keyboard.press("Control+Space");
  const offers = code.page.locator(".suggest-widget .label-name");
  await shows(offers, /^mutex$/);
  await offers.click();
  await shows(code.lines(file), /G \(&&\[0 <= i < SIZEOF bus/);
});

withArbiter("the run panel shows its parameters and links its lines", "conflict", async (file) => {
  await code.run("TLSF: Show a Run");
  await shows(panel().locator("#parameters"), /^n = 2$/);
  await setValue("3");
  await shows(panel().locator("#parameters"), /n = 3 \(overridden\)/);
  await suchThat("F (ack[0] && ack[2])");
  await shows(panel().locator("pre code"), /^!\(ack\[i\] && ack\[j\]\)$/);
  await shows(panel().locator("pre"), /i = 0, j = 2/);
  assert.doesNotMatch(await textOf(panel().locator("pre")), /`/);
  await followLink(27);
  await shows(code.statusBar, /Ln 27, Col 5/);

  await typeValue(file, "4");
  await panel().getByRole("link").waitFor({ state: "detached" });
  await code.page.keyboard.press("Control+s");
  await panel().getByRole("link").waitFor();
});

withArbiter("the parameter box refuses a negative number in place", "negative", async () => {
  await code.run("TLSF: Change Parameters...");
  await shows(code.page.locator(".quick-input-title"), /Value of n/);
  await code.page.locator(".quick-input-box input").fill("-1");
  await code.page.keyboard.press("Enter");
  await shows(code.page.locator(".quick-input-message"), /0 or more/);
  await override("1");
});

withArbiter("the highlight shows in a high-contrast theme", "contrast", async (file) => {
  await code.run("Preferences: Color Theme");
  await code.choose("Dark High Contrast");
  await code.page.locator(".monaco-workbench.hc-black").waitFor();
  await code.goTo(file, 30, 20);
  await openPreview(file);
  const highlight = code.editor(basicOf(file)).locator('.view-overlays [class*="DecorationType"]');
  await eventually(async () => {
    const border = await highlight.first().evaluate((line) => getComputedStyle(line).borderTop);
    assert.match(border, /^1px solid rgb\(/);
  });
});
