// The warnings of an unrealizable file, its repair, a play, and "Export Controller...".

import assert from "node:assert/strict";
import path from "node:path";
import { code, followLink, panel, settings, withArbiter, withSample } from "./steps";
import { eventually, shows } from "./workbench";

settings["tlsf.realizability.budget"] = 600;

const answer = () => panel().locator("#answer");
const press = (name: string) => panel().getByRole("button", { name }).click();

withSample("a core is marked, explained and repaired", "core", "junction.tlsf", async (file) => {
  const squiggles = code.editor(file).locator(".squiggly-warning");
  await code.followLens(file, "Unrealizable");
  await shows(answer(), /line 23: no controller.*The environment wins.*G F !train/s);
  await shows(panel().locator("svg"), /train/);
  assert.equal(await squiggles.count(), 2);
  await code.photograph("explanation");

  await followLink(27);
  await shows(code.statusBar, /Ln 27, Col 5/);
  await code.page.keyboard.press("Control+.");
  await shows(code.page.locator(".action-widget .focused"), /Add .*F !train.* to ASSUME/);
  await code.page.keyboard.press("Enter");
  await shows(code.lines(file), /F !train\)?;/);
  await code.page.keyboard.press("Control+s");
  await code.lens(file, "Realizable").waitFor();
  await shows(answer(), /^Realizable\.$/);
  assert.equal(await squiggles.count(), 0);
});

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
