// Finds the server's binary.

import fs from "node:fs";
import path from "node:path";

export interface Places {
  /** The setting `tlsf.server.path`. */
  setting: string;
  /** What a relative setting starts from; absent if there is no trusted folder. */
  workspace: string | undefined;
  bundled: string;
  home: string;
  env: NodeJS.ProcessEnv;
}

const NAME = process.platform === "win32" ? "tlsf.exe" : "tlsf";

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The absolute path of the server. Throws an error that tells the user what to do. */
export function locateServer({ setting, workspace, bundled, home, env }: Places): string {
  const onPath = (env.PATH ?? "").split(path.delimiter);
  const within = (folders: string[], name: string): string[] =>
    folders.map((folder) => path.join(folder, name));
  // A relative entry would let whatever folder is open choose the binary.
  const first = (files: string[]): string | undefined =>
    files.find((file) => path.isAbsolute(file) && isExecutable(file));

  if (setting) {
    const file = setting.replace(/^~(?=[/\\])/, () => home);
    const folders = path.basename(file) === file ? onPath : workspace ? [workspace] : [];
    const found = first([file, ...within(folders, file)]);
    if (found) return found;
    throw new Error(`The setting tlsf.server.path names "${setting}", which is not a program.`);
  }

  // An editor started from the desktop often lacks the PATH of the shell.
  const cargo = path.join(env.CARGO_HOME ?? path.join(home, ".cargo"), "bin");
  const found = first(within([bundled, ...onPath, cargo], NAME));
  if (found) return found;
  throw new Error(
    'The TLSF server was not found. Install it with "cargo install --locked --path server" ' +
      "in a checkout of tlsf, or set tlsf.server.path.",
  );
}
