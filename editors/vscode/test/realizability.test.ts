// The warnings of an unrealizable file, its repair, a play, and "Export Controller...".

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import type { Locator } from "playwright-core";
import {
  code,
  focusInPanel,
  followLink,
  override,
  panel,
  quickFix,
  settings,
  withArbiter,
  withSample,
} from "./steps";
import { eventually, shows, textOf } from "./workbench";

settings["tlsf.realizability.budget"] = 600;
fs.mkdirSync(path.join(code.folder, ".vscode"));
code.write(".vscode/settings.json", "{}");

const answer = () => panel().locator("#answer");
const press = (name: string) => panel().getByRole("button", { name }).click();

withSample("a core is marked, explained and repaired", "core", "junction.tlsf", async (file) => {
  const squiggles = code.editor(file).locator(".squiggly-warning");
  await code.followLens(file, "Unrealizable");
  await shows(answer(), /No controller.*line 23.*line 27.*The environment wins.*G F !train/s);
  await shows(panel().locator("svg"), /train/);
  assert.equal(await squiggles.count(), 2);
  await code.photograph("explanation");

  await followLink(27);
  await shows(code.statusBar, /Ln 27, Col 5/);
  await quickFix(/Add .*F !train.* to ASSUME/);
  await shows(code.lines(file), /F !train\)?;/);
  await code.page.keyboard.press("Control+s");
  await code.lens(file, "Realizable").waitFor();
  await shows(answer(), /^Realizable\.$/);
  assert.equal(await squiggles.count(), 0);
});

withSample(
  "the panel applies a repair, and leads to a play",
  "apply",
  "junction.tlsf",
  async (file) => {
    await code.followLens(file, "Unrealizable");
    await shows(answer(), /Play this/);
    assert.equal((await textOf(answer())).match(/controller can guarantee/g)?.length, 1);
    const offer = answer().locator(".offer", { hasText: "G F !train" });
    await offer.getByRole("button", { name: "Apply" }).dblclick();
    await shows(answer(), /^Realizable\.$/);
    assert.equal((await textOf(code.lines(file))).match(/F !train/g)?.length, 1);

    await code.goTo(file, 1, 1);
    await code.page.keyboard.press("Control+z");
    await shows(answer(), /^Unrealizable/);
    await code.page.keyboard.insertText(" ");
    await shows(panel().locator("#status"), /Out of date/);
    assert.ok(await offer.getByRole("button").isDisabled());
    await code.page.keyboard.press("Control+s");
    await press("Play this");
    await code.tab(`Play ${file}`).waitFor();
  },
);

withSample("a play marks what a move breaks", "play", "junction.tlsf", async (file) => {
  const marks = code.editor(file).locator('.view-overlays [class*="DecorationType"]');
  const prompt = panel().locator("#prompt");
  await code.followLens(file, "Play");
  await shows(prompt, /Step 0: the environment sets train=1/);
  await panel().getByLabel("bell").check();
  await panel().getByLabel("light").selectOption("GREEN");
  await press("Step");
  await shows(answer(), /Step 0 breaks your guarantee:\s+line 23/);
  await shows(panel().locator("svg"), /GREEN/);
  await marks.first().waitFor();

  await press("Undo");
  await shows(prompt, /Step 0/);
  await marks.first().waitFor({ state: "detached" });
  assert.equal(await panel().getByLabel("light").inputValue(), "RED");
  await panel().getByLabel("bell").check();
  for (const step of [1, 2, 3]) {
    await press("Step");
    await shows(prompt, new RegExp(`Step ${String(step)}`));
  }
  await shows(answer(), /The loop leaves your guarantee unmet:\s+line 27/);
  await code.editor(file).locator('.view-line [class*="DecorationType"]').first().waitFor();
  assert.equal(await marks.count(), 0, "a legal move is painted");
  await code.photograph("play-dark");
  await code.run("Preferences: Toggle between Light/Dark Themes");
  await panel().locator("body.vscode-light").waitFor();
  await code.photograph("play-light");
  await press("Restart");
  await shows(prompt, /Step 0/);

  // A saved edit begins a new play, here from the other side.
  await code.goTo(file, 23, 5);
  await code.page.keyboard.insertText("// ");
  await shows(panel().locator("#status"), /Out of date/);
  assert.ok(await panel().getByRole("button", { name: "Step" }).isDisabled());
  await code.page.keyboard.press("Control+s");
  await shows(panel().locator("#introduction"), /is realizable. You are the environment/);
  await panel().getByLabel("train").waitFor();
});

withSample("a play lasts as long as the meaning", "kept", "junction.tlsf", async (file) => {
  const isAtStep = async (step: number) => {
    await panel().locator('body[data-activity="done"]').waitFor();
    await shows(panel().locator("#prompt"), new RegExp(`Step ${step}`));
  };
  const move = async (step: number) => {
    await press("Step");
    await isAtStep(step);
  };
  await code.run("TLSF: Play");
  await isAtStep(0);
  await move(1);

  await code.goTo(file, 23, 5);
  await code.page.keyboard.insertText("x");
  await shows(panel().locator("#status"), /Out of date/);
  await code.page.keyboard.press("Control+z");
  await isAtStep(1);
  await move(2);

  await code.closeTab(file);
  await code.tab(file).waitFor({ state: "detached" });
  await move(3);

  await code.glance(file);
  await shows(code.lines(file), /\[2\]/);
  code.write(".vscode/settings.json", JSON.stringify({ "tlsf.inlayHints.values": false }));
  await eventually(async () => {
    assert.doesNotMatch(await textOf(code.lines(file)), /\[2\]/);
  });
  await code.tab(`Play ${file}`).click();
  await move(4);

  code.write(file, code.read(file).replace("bell <-> train", "bell -> train"));
  await isAtStep(0);
  await press("Replay the earlier moves");
  await isAtStep(4);
});

withSample("a repair fits the file's own parameters", "own", "queue.tlsf", async (file) => {
  await code.run("TLSF: Explain Realizability");
  await shows(answer(), /!busy\[1\].* ASSUME/);
  await code.run("TLSF: Change Parameters...");
  await override("4");
  await shows(panel().locator("#parameters"), /n = 4/);
  await panel().locator('body[data-activity="done"]').waitFor();
  await code.goTo(file, 25, 5);
  const offers = code.page.locator(".action-widget");
  await eventually(async () => {
    await code.page.keyboard.press("Escape");
    await code.page.keyboard.press("Control+.");
    await shows(offers, /unrealizable/, 5000);
  });
  assert.doesNotMatch(await textOf(offers), /busy\[3\]/);
});

withArbiter("an exported controller comes with its caveats", "caveats", async (file) => {
  await code.run("TLSF: Change Parameters...");
  await override("3");
  await code.goTo(file, 26, 3);
  await code.page.keyboard.insertText("ASSUME { G F ack[0]; } ");
  await code.run("TLSF: Export Controller...");
  await code.choose("verilog");
  await shows(code.page.locator(".quick-input-title"), /Export the controller/);
  for (const caveat of [/assumptions/, /unsaved/, /n = 3/]) await shows(code.notifications, caveat);
  await code.page.keyboard.press("Escape");
  await code.run("Notifications: Clear All Notifications");
});

withSample("MAIN offers the repairs", "main", "junction.tlsf", async (file) => {
  await code.lens(file, "Unrealizable").waitFor();
  await code.goTo(file, 14, 2);
  await quickFix(/Add .*F !train/);
  await shows(code.lines(file), /F !train\)?;/);
});

withArbiter("a long play keeps its names and its outcome in sight", "long", async () => {
  await code.run("TLSF: Play");
  for (let step = 1; step <= 16; step++) {
    await press("Step");
    await shows(panel().locator("#prompt"), new RegExp(`Step ${step}`));
  }
  const isInSight = (element: Locator) =>
    element.evaluate((shown) => {
      const { left, top, right, bottom } = shown.getBoundingClientRect();
      return left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight;
    });
  const diagram = panel().locator(".diagram");
  assert.ok(await diagram.evaluate(({ scrollLeft }) => scrollLeft > 100));
  assert.ok(await isInSight(diagram.locator(".names text").getByText("req[0]")));
  const first = answer().locator("> *").first();
  await shows(first, /state repeats/);
  assert.ok(await isInSight(first));
});

withArbiter("with a panel focused, the palette has the commands", "palette", async (file) => {
  await code.run("TLSF: Show a Run");
  await focusInPanel(panel().getByLabel("Such that"));
  await code.run("TLSF: Change Parameters...");
  await override("3");
  await shows(panel().locator("#parameters"), /n = 3/);
  await code.run("TLSF: Explain Realizability");
  await code.tab(`Realizability of ${file}`).waitFor();
});

withArbiter("a controller is exported", "controller", async () => {
  await code.run("TLSF: Export Controller...");
  await code.choose("verilog");
  await eventually(async () => {
    assert.match(await code.page.locator(".quick-input-box input").inputValue(), /controller\.v$/);
  });
  await code.answer(path.join(code.folder, "controller.v"));
  await eventually(() => {
    assert.match(code.read("controller.v"), /\[1:0\] +ack.*endmodule/s);
  });
});

async function saveAs(suggested: RegExp, name: string, content: RegExp): Promise<void> {
  await eventually(async () => {
    assert.match(await code.page.locator(".quick-input-box input").inputValue(), suggested);
  });
  await code.answer(path.join(code.folder, name));
  await eventually(() => {
    assert.match(code.read(name), content);
  });
}

withArbiter("a controller is exported with preferences", "preferring", async () => {
  await code.run("TLSF: Export a Controller with Preferences...");
  await shows(code.page.locator(".quick-input-title"), /should prefer/);
  await code.answer("!ack[0]; X ack[1]");
  await code.choose("python");
  await shows(code.notifications, /`X ack\[1\]` must speak of one step/);
  await code.run("Notifications: Clear All Notifications");

  await code.run("TLSF: Export a Controller with Preferences...");
  await shows(code.page.locator(".quick-input-title"), /should prefer/);
  await code.answer("!ack[0]; !ack[1]");
  await code.choose("python");
  await saveAs(/preferring\.py$/, "preferring.py", /class Controller:/);
});

withArbiter("a monitor is exported", "watched", async () => {
  await code.run("TLSF: Export Monitor...");
  await code.choose("python");
  await shows(code.notifications, /unwatched/);
  await saveAs(/watched_monitor\.py$/, "watched_monitor.py", /class Monitor:/);
});
