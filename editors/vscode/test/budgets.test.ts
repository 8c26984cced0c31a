// Searches that take too long.

import assert from "node:assert/strict";
import { code, panel, quickFix, settings, withSample } from "./steps";
import { shows, textOf } from "./workbench";

settings["tlsf.realizability.budget"] = 0.5;

const SETTING = /tlsf\.realizability\.budget/;
const settingsSearch = () => code.page.locator(".settings-header .view-line");

withSample("an undecided verdict leads to its budget", "undecided", "hard.tlsf", async (file) => {
  await code.lens(file, /^Undecided|undecided$/).waitFor();
  await code.goTo(file, 8, 2);
  await quickFix(/^Open the setting/);
  await shows(settingsSearch(), /^tlsf\.\w+\.budget$/);

  await code.open(file);
  await code.run("TLSF: Explain Realizability");
  await panel().getByRole("link", { name: "time budget" }).click();
  await shows(settingsSearch(), SETTING);
});

withSample("a panel can be closed while it waits", "closed", "hard.tlsf", async (file) => {
  for (const [command, title] of [
    ["Play", `Play ${file}`],
    ["Explain Realizability", `Realizability of ${file}`],
  ] as const) {
    await code.run(`TLSF: ${command}`);
    await code.tab(title).waitFor();
    // This asks again, and so the command itself waits for the search.
    await code.run(`TLSF: ${command}`);
    await code.closeTab(title);
    await code.tab(title).waitFor({ state: "detached" });
  }
  await code.run("TLSF: Play");
  await shows(panel().locator("pre.failed"), /time budget/);
  assert.doesNotMatch(await textOf(code.notifications), /disposed/);
});
