import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, before, test } from "node:test";
import { eventually, shows, Workbench } from "./workbench";

const code = new Workbench();
const settings = { "tlsf.preview.refresh": "onType", "tlsf.preview.onSave": true };

before(async () => {
  code.addFile("spec.tlsf");
  fs.mkdirSync(path.join(code.folder, ".vscode"));
  fs.writeFileSync(
    path.join(code.folder, ".vscode/settings.json"),
    JSON.stringify({ "tlsf.server.path": "bin/chosen-by-workspace" }),
  );
  await code.start({ trusted: false, settings });
  await code.open("spec.tlsf");
});
after(() => code.stop());

test("an untrusted workspace cannot choose the server", async () => {
  await shows(code.statusBar, /Restricted Mode/);
  await shows(code.statusBar, /n = 2/);
});

test("by a setting, the preview refreshes while typing", async () => {
  await code.run("TLSF: Show Basic TLSF");
  await shows(code.lines("spec.basic.tlsf"), /req_1/);
  await code.goTo("spec.tlsf", 10, 10);
  await code.page.keyboard.insertText(" + 1");
  await shows(code.lines("spec.basic.tlsf"), /req_2/);
});

test("the server gets its settings: saving writes the basic TLSF", async () => {
  await code.run("File: Save All Files");
  await eventually(() => {
    assert.match(fs.readFileSync(path.join(code.folder, "spec.basic.tlsf"), "utf8"), /req_2/);
  });
});

test("once trusted it can, and a server that is missing is named", async () => {
  await code.statusBar.getByText("Restricted Mode").click();
  await code.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await shows(code.notifications, /bin\/chosen-by-workspace/);
});
