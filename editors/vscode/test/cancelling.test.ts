// A search that would take long can be cancelled at its progress.

import assert from "node:assert/strict";
import { code, settings, withSample } from "./steps";
import { eventually, shows, textOf } from "./workbench";

settings["tlsf.realizability.budget"] = 3600;
settings["tlsf.logic.enable"] = false;

withSample("the export of a controller can be cancelled", "export", "hard.tlsf", async () => {
  await code.run("TLSF: Export Controller...");
  await code.choose("verilog");
  const progress = code.statusBar.getByText("Synthesizing a controller");
  await progress.click();
  await code.page.getByRole("button", { name: "Cancel" }).click();
  await progress.waitFor({ state: "hidden" });

  // Cancelling is no error, so this is the only notification.
  await code.run("TLSF: Change Parameters...");
  await shows(code.notifications, /no parameters/);
  await eventually(async () => {
    assert.equal(await textOf(code.notifications), "This specification has no parameters.");
  });
});
