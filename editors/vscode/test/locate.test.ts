import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { locateServer, type Places } from "../src/locate";

const root = fs.mkdtempSync(path.join(os.tmpdir(), "tlsf-locate-"));
const at = (relative: string) => path.join(root, relative);
after(() => {
  fs.rmSync(root, { recursive: true });
});

for (const folder of ["bundled", "path", "home/.cargo/bin", "workspace/bin", "plain"]) {
  fs.mkdirSync(at(folder), { recursive: true });
  fs.writeFileSync(at(`${folder}/tlsf`), "", { mode: folder === "plain" ? 0o644 : 0o755 });
}

const everywhere: Places = {
  setting: "",
  workspace: at("workspace"),
  bundled: at("bundled"),
  home: at("home"),
  env: { PATH: [at("plain"), at("path")].join(path.delimiter) },
};
const locate = (changes: Partial<Places>) =>
  path.relative(root, locateServer({ ...everywhere, ...changes }));

test("the bundled server comes first, then PATH, then Cargo's folder", () => {
  assert.equal(locate({}), "bundled/tlsf");
  assert.equal(locate({ bundled: root }), "path/tlsf");
  assert.equal(locate({ bundled: root, env: {} }), "home/.cargo/bin/tlsf");
});

test("the setting overrules them", () => {
  assert.equal(locate({ setting: at("path/tlsf") }), "path/tlsf");
  assert.equal(locate({ setting: "tlsf" }), "path/tlsf");
  assert.equal(locate({ setting: "bin/tlsf" }), "workspace/bin/tlsf");
  assert.equal(locate({ setting: "~/.cargo/bin/tlsf" }), "home/.cargo/bin/tlsf");
});

test("a wrong setting is an error, not a reason to run another binary", () => {
  assert.throws(() => locate({ setting: at("plain/tlsf") }), /tlsf\.server\.path names/);
  assert.throws(() => locate({ setting: "bin/tlsf", workspace: undefined }), /bin\/tlsf/);
});

test("with no server, or one only on a relative PATH, the error says how to install it", () => {
  const PATH = path.relative(".", at("path"));
  assert.throws(() => locate({ bundled: root, home: root, env: { PATH } }), /cargo install/);
});
