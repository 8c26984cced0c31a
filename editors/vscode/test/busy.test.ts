// What the user does while the server has not answered yet.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { code, panel, withArbiter } from "./steps";
import { fromEnvironment, shows, textOf } from "./workbench";

const launcher = path.join(code.folder, "server.sh");
fs.symlinkSync(fromEnvironment("TLSF"), `${launcher}.binary`);
fs.writeFileSync(launcher, '#!/bin/sh\necho $$ >"$0.pid"\nexec "$0.binary" "$@"\n', {
  mode: 0o755,
});
fs.mkdirSync(path.join(code.folder, ".vscode"));
code.write(".vscode/settings.json", JSON.stringify({ "tlsf.server.path": launcher }));

async function whileServerIsPaused(action: () => Promise<void>): Promise<void> {
  const server = Number(code.read("server.sh.pid"));
  process.kill(server, "SIGSTOP");
  try {
    await action();
  } finally {
    process.kill(server, "SIGCONT");
  }
}

withArbiter("a panel can be closed while its move is under way", "closed", async (file) => {
  await code.run("TLSF: Play");
  await shows(panel().locator("#prompt"), /Step 0/);
  await whileServerIsPaused(async () => {
    await panel().getByRole("button", { name: "Step" }).click();
    await code.closeTab(`Play ${file}`);
    await code.tab(`Play ${file}`).waitFor({ state: "detached" });
  });
  await code.run("TLSF: Play");
  await shows(panel().locator("#prompt"), /Step \d/);
  assert.equal(await textOf(code.notifications), "");
});
