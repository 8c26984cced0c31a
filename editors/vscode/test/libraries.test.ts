// A specification with its libraries. The tests run in order, on the same files.

import assert from "node:assert/strict";
import { basicOf, code, withSample } from "./steps";
import { eventually, shows } from "./workbench";

const LIBRARY = "library.tlsf";
code.addFile(LIBRARY, LIBRARY);

const withImporter = (title: string, name: string, body: (file: string) => Promise<void>) => {
  withSample(title, name, "importer.tlsf", async (file) => {
    await code.lens(file, /conjunct/).waitFor();
    await body(file);
  });
};

withImporter("an importer and its preview follow a change on disk", "follows", async (file) => {
  const original = code.read(LIBRARY);
  await code.page.getByRole("button", { name: /^Show Basic TLSF/ }).click();
  await shows(code.lines(basicOf(file)), /\(F \(ack\)\)/);
  code.write(LIBRARY, original.replace("F q", "X q"));
  await shows(code.lines(basicOf(file)), /\(X \(ack\)\)/);

  const errors = code.editor(file).locator(".squiggly-error").first();
  code.write(LIBRARY, original.replace("answers", "other"));
  await errors.waitFor({ state: "attached" });
  code.write(LIBRARY, original);
  await errors.waitFor({ state: "detached" });
});

withImporter("the built-in library opens read-only", "patterned", async (file) => {
  await code.goTo(file, 17, 6);
  await code.page.keyboard.press("F12");
  await shows(code.lines("patterns.tlsf"), /precedes\(cause, effect\) =/);
  await code.page.keyboard.press("x");
  await shows(code.page.locator(".monaco-editor-overlaymessage"), /read-only/);
});

withImporter("a rename changes the library and its importers", "renames", async (file) => {
  await code.goTo(file, 16, 6);
  await code.page.keyboard.press("F2");
  const box = code.page.locator(".rename-box input");
  await box.fill("replies");
  await box.press("Enter");
  await eventually(() => {
    assert.match(code.read(LIBRARY), /replies\(p, q\) =/);
    for (const importer of [file, "follows.tlsf"]) {
      assert.match(code.read(importer), /replies\(req, ack\)/);
    }
  });
});
