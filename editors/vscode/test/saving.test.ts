// The setting tlsf.preview.onSave.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { basicOf, code, override, settings, typeValue, withArbiter } from "./steps";
import { eventually, shows, textOf } from "./workbench";

settings["tlsf.preview.onSave"] = true;

/** Waits until the file on disk is the whole expansion for this value of n. */
function written(file: string, n: number): Promise<void> {
  return eventually(() => {
    const text = code.read(basicOf(file));
    assert.ok(text.includes(`req_${n - 1};\n  }`), `n is not ${n}`);
    assert.match(text.slice(-200), /\n}\n\n\/\/ Written by tlsf on save.*\n$/);
  });
}

withArbiter("typing through a save leaves the saved text's preview", "fast", async (file) => {
  const titleIn = (name: string) => /TITLE: *(".*")/.exec(code.read(name))?.[1];
  await code.goTo(file, 2, 17);
  for (let round = 0; round < 4; round++) {
    const before = titleIn(file);
    await code.page.keyboard.insertText("a");
    await code.page.keyboard.press("Control+s");
    // Some of these come after VS Code has taken the text, and before it reports the save.
    for (let keys = 0; keys < 500 && titleIn(file) === before; keys++) {
      await code.page.keyboard.insertText("b");
    }
    await eventually(() => {
      assert.notEqual(titleIn(file), before, "the file is not saved yet");
      assert.equal(titleIn(basicOf(file)), titleIn(file));
    });
  }
});

withArbiter("an override does not reach the file", "own", async (file) => {
  await code.run("TLSF: Change Parameters...");
  await override("5");
  await typeValue(file, "3");
  await code.page.keyboard.press("Control+s");
  await written(file, 3);
});

withArbiter("an expansion over 16 MiB is written whole", "large", async (file) => {
  await code.goTo(file, 24, 5);
  await code.page.keyboard.insertText(`${"x".repeat(2000)}[9000]; `);
  await code.page.keyboard.press("Control+s");
  await written(file, 2);
  assert.ok(fs.statSync(path.join(code.folder, basicOf(file))).size > 16 << 20);
});

withArbiter("an export under the preview's name is no trouble", "twice", async (file) => {
  const basic = basicOf(file);
  await code.run("TLSF: Export As...");
  await code.choose("basic");
  await eventually(async () => {
    const suggested = await code.page.locator(".quick-input-box input").inputValue();
    assert.equal(path.basename(suggested), "twice-basic.tlsf");
  });
  await code.answer(path.join(code.folder, basic));
  await shows(code.lines(basic), /req_1/);
  await code.goTo(basic, 1, 1);
  await code.page.keyboard.press("Control+s");

  await typeValue(file, "3");
  await code.page.keyboard.press("Control+s");
  await written(file, 3);
  assert.ok(!fs.existsSync(path.join(code.folder, basicOf(basic))));
  assert.doesNotMatch(await textOf(code.notifications), /preview/);
});
