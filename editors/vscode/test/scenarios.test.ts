// Scenarios: keeping a play, their lenses, the Test Explorer, and a finding's quick fix.

import { code, focusInPanel, panel, quickFix, withSample } from "./steps";
import { shows } from "./workbench";

code.write(
  "counter.tlsf",
  `INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }
MAIN { INPUTS { up; } OUTPUTS { n : 0..3; }
ASSERT {
  up -> next(n) == (n + 1) % 4;
} }
SCENARIOS { FORBID { "it $(bug) <b>jumps</b>": F (!up && next(n) != n); } }
`,
);

const answer = () => panel().locator("#answer");
const listed = (label: RegExp) =>
  code.page.locator(".test-explorer").getByRole("treeitem", { name: label });

withSample(
  "a play becomes a scenario that fails, and then passes",
  "door",
  "door.tlsf",
  async (file) => {
    await code.followLens(file, "Play");
    await shows(panel().locator("#prompt"), /Step 0/);
    await panel().getByRole("button", { name: "Step" }).click();
    await shows(panel().locator("#prompt"), /Step 1/);
    const keep = panel().getByRole("link", { name: "FORBID" });
    await focusInPanel(keep);
    await keep.click();
    await shows(code.lines(file), /"run 1": .*!visitor && open/);
    await code.run("File: Save All Files");
    await code.lens(file, "Failed").waitFor();
    await code.editor(file).locator(".squiggly-error").first().waitFor();

    await code.closeTab(`Play ${file}`);
    await code.followLens(file, "Failed");
    await shows(answer(), /FORBID "run 1" fails: the specification allows it/);
    await shows(panel().locator("svg"), /visitor/);
    await code.photograph("failed-scenario");

    await code.goTo(file, 13, 5);
    await code.page.keyboard.insertText("visitor <-> ");
    await code.page.keyboard.press("Control+s");
    await code.lens(file, "Passed").waitFor();
    await shows(answer(), /1 test: 1 passed/);
  },
);

withSample(
  "the Test Explorer runs the scenarios of a closed file",
  "explorer",
  "door.tlsf",
  async () => {
    await code.run("Testing: Focus on Test Explorer View");
    await listed(/^counter\.tlsf/).waitFor();
    await code.run("Test: Run All Tests");
    await listed(/^counter\.tlsf \(Failed\)/).waitFor();
    await code.photograph("test-explorer");

    await code.run("View: Show Explorer");
    await code.open("counter.tlsf");
    await code.lens("counter.tlsf", "Failed").waitFor();
    await code.goTo("counter.tlsf", 4, 4);
    await quickFix(/Add `!up -> next\(n\) == n`/);
    await shows(code.lines("counter.tlsf"), /!up -> next\(n\) == n;/);
    await code.page.keyboard.press("Control+s");
    await code.run("Testing: Focus on Test Explorer View");
    await listed(/^counter\.tlsf \(Passed\)/).waitFor();
    await listed(/^counter\.tlsf/).click();
    await code.page.keyboard.press("ArrowRight");
    await shows(code.page.locator(".test-explorer .label"), /it \$\(bug\) <b>jumps<\/b>/);
  },
);
