import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import {
  basicOf,
  code,
  openPreview,
  override,
  panel,
  quickFix,
  suchThat,
  typeValue,
  upToDate,
  withArbiter,
} from "./steps";
import { eventually, shows, textOf } from "./workbench";

withArbiter("a typo gets a squiggle, which goes with the typo", "typo", async (file) => {
  const squiggle = code.editor(file).locator(".squiggly-error");
  await code.goTo(file, 31, 15);
  await code.page.keyboard.insertText("x");
  await squiggle.waitFor();
  await code.run("Show or Focus Hover");
  await shows(code.page.locator(".monaco-hover"), /unknown-name/);
  await code.page.keyboard.press("Control+z");
  await squiggle.waitFor({ state: "detached" });
});

withArbiter("an empty file has a quick fix", "empty", async (file) => {
  await code.goTo(file, 1, 1);
  await code.page.keyboard.press("Control+a");
  await code.page.keyboard.press("Delete");
  await quickFix(/^Insert a specification/);
  await shows(code.lines(file), /G \(request -> F grant\)/);
});

withArbiter("formatting says why it does nothing", "unformatted", async (file) => {
  await typeValue(file, "+");
  await code.run("Format Document");
  await shows(code.notifications, /not formatted: line 10 has a syntax error/);
  await code.run("Notifications: Clear All Notifications");
});

withArbiter("a hover shows the expansion", "hover", async (file) => {
  await code.goTo(file, 30, 6);
  await code.run("Show or Focus Hover");
  await shows(code.page.locator(".monaco-hover"), /req\[1\] -> F ack\[1\]/);
});

withArbiter("a hover reads an item back, with a list for its grouping", "english", async (file) => {
  const hover = code.page.locator(".monaco-hover");
  await code.goTo(file, 31, 13);
  await code.run("Show or Focus Hover");
  await shows(hover, /At the start, ack\[0\] is false until req\[0\] holds, or for ever\./);
  await code.page.keyboard.press("Escape");

  await code.goTo(file, 30, 1);
  await code.page.keyboard.insertText("req[0] -> ack[0] U X (ack[1] && X req[1]);\n");
  await code.goTo(file, 30, 9);
  await code.run("Show or Focus Hover");
  await shows(hover, /the first holds until the second holds/);
  await shows(hover.locator("li").first(), /^if req\[0\] holds, ack\[0\] holds$/);
  await shows(hover.locator("li li li").last(), /^req\[1\] holds in the next step$/);
});

withArbiter("the preview refreshes on save, and says when it is behind", "save", async (file) => {
  const preview = code.lines(basicOf(file));
  await openPreview(file);
  await shows(preview, /\(G \(\(req_1\) -> \(F \(ack_1\)\)\)\);\W*i = 1/);

  await typeValue(file, "3");
  await shows(code.statusBar, /out of date.*n = 3|n = 3.*out of date/s);
  assert.doesNotMatch(await textOf(preview), /req_2/);
  await code.page.keyboard.press("Control+s");
  await shows(preview, /req_2/);
  await upToDate();

  await typeValue(file, "z");
  await code.page.keyboard.press("Control+s");
  await code.page.locator(".tab.dirty").waitFor({ state: "detached" });
  await code.statusBar
    .locator('[aria-label*="out of date"][aria-label*="error"]')
    .first()
    .waitFor();
  assert.match(await textOf(preview), /req_2/);
});

withArbiter("the source and the preview lead to each other", "links", async (file) => {
  await code.goTo(file, 30, 20);
  await code.page.keyboard.press("Control+k");
  await code.page.keyboard.press("v");
  const highlights = code.editor(basicOf(file)).locator('.view-overlays [class*="DecorationType"]');
  const highlighted = (count: number) =>
    eventually(async () => {
      assert.equal(await highlights.count(), count);
    });
  await highlighted(2);
  await code.goTo(file, 31, 1);
  await highlighted(1);

  await code.lines(basicOf(file)).getByText("req_1").first().click();
  await code.page.keyboard.insertText("x");
  await shows(code.page.locator(".monaco-editor-overlaymessage"), /read-only/);
  await code.page.keyboard.press("F12");
  await eventually(async () => {
    assert.match(await textOf(code.statusBar), /Ln 21, Col 5/);
    assert.equal(await code.page.locator(".tab").count(), 2, "the source opened a second time");
  });
});

withArbiter("parameters are overridden, and the preview keeps its place", "set", async (file) => {
  const basic = basicOf(file);
  await openPreview(file);
  await code.statusBar.getByText("n = 2").click();
  await override("30");
  await shows(code.lines(basic), /req_20/);

  await code.goTo(basic, 50, 1);
  await shows(code.lines(basic), /ack_20;/);
  await code.statusBar.getByText("n = 30").click();
  await code.choose("n = 30");
  await override("31");
  await shows(code.lines(basic), /req_30;/);
  assert.doesNotMatch(await textOf(code.lines(basic)), /INFO/);

  await code.run("TLSF: Change Parameters...");
  await code.choose("Use the values in the file");
  await shows(code.statusBar, /n = 2(?! \()/);
});

withArbiter("a huge expansion is cut, and the status bar says so", "huge", async (file) => {
  await openPreview(file);
  await code.statusBar.getByText("n = 2").click();
  await override("500");
  await shows(code.statusBar, /cut short/);
});

withArbiter("a code lens opens the preview", "lens", async (file) => {
  await code.followLens(file, /conjunct/);
  await shows(code.lines(basicOf(file)), /GUARANTEE/);
  assert.match((await code.editor(basicOf(file)).getAttribute("data-uri")) ?? "", /^tlsf-basic:/);
});

withArbiter("Export As writes a solver's format", "export", async () => {
  await code.run("TLSF: Export As...");
  await code.choose("promela");
  await shows(code.page.locator(".quick-input-title"), /Export as promela/);
  const input = code.page.locator(".quick-input-box input");
  await eventually(async () => {
    assert.match(await input.inputValue(), /specs\/export\.\w+$/);
  });
  const file = await input.inputValue();
  await input.press("Enter");
  await shows(code.lines(path.basename(file)), /<>/);
  assert.match(fs.readFileSync(file, "utf8"), /req_1/);
});

withArbiter("the trace panel draws a run in the theme's colours", "trace", async (file) => {
  await code.followLens(file, /\brun\b/i);
  const label = panel().locator("svg text").filter({ hasText: "req" }).first();
  const colour = () => label.evaluate((text) => getComputedStyle(text).fill);
  const dark = await colour();
  await code.run("Preferences: Toggle between Light/Dark Themes");
  await eventually(async () => {
    assert.notEqual(await colour(), dark);
  });

  await suchThat("F (ack[0] && ack[1])");
  await shows(panel().locator("pre"), /i = 0, j = 1/);
  await suchThat("nothing");
  await shows(panel().locator("pre.failed"), /nothing/);

  await suchThat("F ack[1]");
  await label.waitFor();
  await typeValue(file, "3");
  await shows(panel().getByRole("status"), /Out of date/);
  await code.page.keyboard.press("Control+s");
  await shows(panel().locator("svg"), /req\[2\]/);
});

withArbiter(
  "the preview and its overrides outlive a restart of the server",
  "restart",
  async (file) => {
    await openPreview(file);
    await code.run("TLSF: Change Parameters...");
    await override("4");
    await shows(code.lines(basicOf(file)), /req_3/);
    await code.run("TLSF: Restart Server");
    await code.goTo(file, 21, 8);
    await code.page.keyboard.insertText("uest[1]; req");
    await code.page.keyboard.press("Control+s");
    await shows(code.lines(basicOf(file)), /request_0.*req_3/s);
    await shows(code.statusBar, /n = 4 \(overridden\)/);
  },
);
