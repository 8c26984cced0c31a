// "Compare Meaning With...".

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { code, followLink, panel, settings, withArbiter } from "./steps";
import { eventually, shows } from "./workbench";

settings["git.enabled"] = true;

function git(...words: string[]): void {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  execFileSync("git", [...identity, ...words], { cwd: code.folder, stdio: "pipe" });
}

code.addFile("head.tlsf");
const ARBITER = code.read("head.tlsf");
const LAST_GUARANTEE = "!ack[0] W req[0];";
const DEMANDING = ARBITER.replace(LAST_GUARANTEE, `${LAST_GUARANTEE}\n    G F ack[1];`);
code.write("demanding.tlsf", DEMANDING);
git("init");
git("add", "head.tlsf");
git("commit", "--message=First");

const answer = () => panel().locator("#answer");

async function compareWith(choice: string): Promise<void> {
  await code.run("TLSF: Compare Meaning With...");
  await code.choose(choice);
}

withArbiter("the comparison with the saved file follows the typing", "saved", async (file) => {
  await compareWith("The saved file");
  await shows(answer(), /^EQUIVALENT/);
  await code.goTo(file, 31, 5);
  await code.page.keyboard.insertText("F ack[1] && ");
  await shows(answer(), /^STRONGER.*Only saved.tlsf \(saved\) allows/s);
  await shows(panel().locator("svg"), /ack\[1\]/);
  // The list of completions can cover the link.
  await code.page.keyboard.press("Escape");
  await followLink(31);
  await shows(code.statusBar, /Ln 31, Col 5/);
  await code.page.keyboard.press("Control+s");
  await shows(answer(), /^EQUIVALENT/);

  // A line of the saved file is none of the editor's.
  await code.goTo(file, 31, 5);
  await code.page.keyboard.insertText("// ");
  await shows(answer(), /^WEAKER.*line 31/s);
  assert.equal(await panel().getByRole("link").count(), 0);
});

withArbiter("the comparison with another file follows and links both", "other", async () => {
  await compareWith("Another file...");
  await eventually(async () => {
    assert.match(await code.page.locator(".quick-input-box input").inputValue(), /specs\/$/);
  });
  await code.answer(path.join(code.folder, "demanding.tlsf"));
  await shows(answer(), /^WEAKER.*In demanding.tlsf, it violates/s);
  await followLink(32);
  await shows(code.lines("demanding.tlsf"), /G F ack/);
  await shows(code.statusBar, /Ln 32, Col 5/);
  await code.page.keyboard.insertText("// ");
  await shows(answer(), /^EQUIVALENT/);
  await code.page.keyboard.press("Control+s");
  await code.page.locator(".tab.dirty").waitFor({ state: "detached" });
  await code.closeTab("demanding.tlsf");
  fs.rmSync(path.join(code.folder, "demanding.tlsf"));
  await shows(answer(), /demanding.tlsf has been moved or deleted/);
});

withArbiter("the comparison with HEAD follows a commit", "head", async (file) => {
  await code.statusBar.locator(".codicon-git-branch").first().waitFor();
  code.write(file, ARBITER.replace(LAST_GUARANTEE, ""));
  await compareWith("Git's HEAD");
  await shows(answer(), /^WEAKER.*than head.tlsf \([0-9a-f]{7}\)/s);
  await followLink(31);
  await shows(code.page.locator('.monaco-editor[data-uri^="git:"] .view-line'), /W req/);
  git("commit", "--all", "--message=Second");
  await shows(answer(), /^EQUIVALENT/);
});

withArbiter("a file that HEAD lacks is named", "uncommitted", async () => {
  await compareWith("Git's HEAD");
  await shows(answer(), /cannot show uncommitted.tlsf at HEAD/);
});
