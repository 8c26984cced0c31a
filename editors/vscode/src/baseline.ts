// What a specification can be compared with: its saved file, another file, or git's HEAD.

import * as vscode from "vscode";
import { nameOf, openSource, sameUri } from "./documents";
import type { OldVersion } from "./protocol";
import { watchFile } from "./view";

export interface Baseline {
  /** What `baselineOf` takes. */
  key: string;
  describe: string;
  /** What to send to the server, and where that text can be opened. */
  read(source: vscode.Uri): Promise<{ old?: OldVersion; uri?: vscode.Uri }>;
  /** Calls `onChange` when the text may have changed. */
  watch(source: vscode.Uri, onChange: () => void): vscode.Disposable;
}

export const SAVED: Baseline = {
  key: "saved",
  describe: "the saved file",
  read: () => Promise.resolve({}),
  watch: watchFile,
};

export function otherFile(file: vscode.Uri): Baseline {
  return {
    key: file.toString(),
    describe: nameOf(file),
    read: async () => {
      await openSource(file);
      return { old: { uri: file.toString() }, uri: file };
    },
    watch: (_, onChange) =>
      vscode.Disposable.from(
        watchFile(file, onChange),
        vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
          if (sameUri(document.uri, file) && contentChanges.length > 0) onChange();
        }),
        vscode.workspace.onDidCloseTextDocument(({ uri }) => {
          if (sameUri(uri, file)) onChange();
        }),
      ),
  };
}

/** The parts of the built-in git extension's API that are used here. */
interface Git {
  getRepository(uri: vscode.Uri): Repository | null;
  onDidOpenRepository: vscode.Event<Repository>;
  toGitUri(uri: vscode.Uri, ref: string): vscode.Uri;
}

interface Repository {
  state: { HEAD?: { commit?: string }; onDidChange: vscode.Event<void> };
  getCommit(ref: string): Promise<{ hash: string }>;
  show(ref: string, path: string): Promise<string>;
}

async function findGit(): Promise<Git | undefined> {
  const extension = vscode.extensions.getExtension<{ enabled: boolean; getAPI(version: 1): Git }>(
    "vscode.git",
  );
  const git = await extension?.activate();
  return git?.enabled ? git.getAPI(1) : undefined;
}

export async function isInRepository(file: vscode.Uri): Promise<boolean> {
  return Boolean((await findGit())?.getRepository(file));
}

/** After a reload, git may find the repository later than the panel asks. */
function watchHead(git: Git, source: vscode.Uri, onChange: () => void): vscode.Disposable {
  const headCommit = () => git.getRepository(source)?.state.HEAD?.commit;
  let commit = headCommit();
  const check = (): void => {
    if (commit === headCommit()) return;
    commit = headCommit();
    onChange();
  };
  let changes = git.getRepository(source)?.state.onDidChange(check);
  const openings = git.onDidOpenRepository(() => {
    changes ??= git.getRepository(source)?.state.onDidChange(check);
    check();
  });
  return vscode.Disposable.from(openings, { dispose: () => void changes?.dispose() });
}

export const HEAD: Baseline = {
  key: "HEAD",
  describe: "HEAD",
  read: async (source) => {
    const git = await findGit();
    const repository = git?.getRepository(source);
    if (!git || !repository) throw new Error(`${nameOf(source)} is in no git repository.`);
    try {
      const { hash } = await repository.getCommit("HEAD");
      const text = await repository.show(hash, source.fsPath);
      const name = `${nameOf(source)} (${hash.slice(0, 7)})`;
      return { old: { name, text }, uri: git.toGitUri(source, hash) };
    } catch (cause) {
      throw new Error(`Git cannot show ${nameOf(source)} at HEAD. Is it committed?`, { cause });
    }
  },
  watch: (source, onChange) => {
    const watching = findGit().then((git) => git && watchHead(git, source, onChange));
    return new vscode.Disposable(() => watching.then((watcher) => void watcher?.dispose()));
  },
};

export function baselineOf(key = SAVED.key): Baseline {
  return [SAVED, HEAD].find((each) => each.key === key) ?? otherFile(vscode.Uri.parse(key));
}
