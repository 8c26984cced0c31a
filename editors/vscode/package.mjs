// Builds the .vsix: npm run package -- [--server BINARY] [--target PLATFORM] [--out FILE]

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";

const { values: options } = parseArgs({
  options: { server: { type: "string" }, target: { type: "string" }, out: { type: "string" } },
});

/**
 * npm runs scripts in the package's folder, but paths are meant from where the user stands.
 * @param {string} file
 */
const fromCaller = (file) => path.resolve(process.env.INIT_CWD ?? ".", file);

/**
 * Our licence, then those of the packages in the bundle.
 * @param {string[]} inputs
 */
function licences(inputs) {
  const packages = new Set(
    inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []),
  );
  const notices = [...packages].sort().flatMap((folder) =>
    fs
      .readdirSync(folder)
      .filter((name) => /^licen[sc]e/i.test(name))
      .map((name) => fs.readFileSync(path.join(folder, name), "utf8"))
      .map((text) => `Bundled package ${path.basename(folder)}:\n\n${text}`),
  );
  return [fs.readFileSync("../../LICENSE", "utf8"), ...notices].join("\n\n");
}

fs.rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outdir: "dist",
  bundle: true,
  platform: "node",
  target: "node18",
  external: ["vscode"],
  minify: true,
  metafile: true,
});
await build({
  entryPoints: ["webview/trace.ts", "webview/trace.css"],
  outdir: "dist",
  bundle: true,
});
fs.writeFileSync("dist/LICENSE.txt", licences(Object.keys(metafile.inputs)));

let target = options.target;
if (options.server) {
  target ??= `${process.platform}-${process.arch}`;
  const name = target.startsWith("win32") ? "tlsf.exe" : "tlsf";
  fs.copyFileSync(fromCaller(options.server), path.join("dist", name));
}

await createVSIX({
  packagePath: options.out ? fromCaller(options.out) : "tlsf.vsix",
  target,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
