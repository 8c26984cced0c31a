// Searches that take too long.

import { code, panel, quickFix, settings, withSample } from "./steps";
import { shows } from "./workbench";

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
