// What a specification can be compared with: its saved file, another file, or git's HEAD.

import * as vscode from "vscode";
import { nameOf, openSource, sameUri } from "./documents";
import type { OldVersion } from "./protocol";
import { watchFile } from "./view";

export interface Baseline {
  describe: string;
  /** What to send to the server, and where that text can be opened. */
  read(source: vscode.Uri): Promise<{ old?: OldVersion; uri?: vscode.Uri }>;
  /** Calls `onChange` when the text may have changed. */
  watch(source: vscode.Uri, onChange: () => void): vscode.Disposable;
}

export const SAVED: Baseline = {
  describe: "the saved file",
  read: () => Promise.resolve({}),
  watch: watchFile,
};

export function otherFile(file: vscode.Uri): Baseline {
  return {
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

/** Nothing if the file is in no repository. */
export async function gitHead(file: vscode.Uri): Promise<Baseline | undefined> {
  const git = await findGit();
  const repository = git?.getRepository(file);
  if (!git || !repository) return undefined;
  return {
    describe: "HEAD",
    read: async (source) => {
      try {
        const { hash } = await repository.getCommit("HEAD");
        const text = await repository.show(hash, source.fsPath);
        const name = `${nameOf(source)} (${hash.slice(0, 7)})`;
        return { old: { name, text }, uri: git.toGitUri(source, hash) };
      } catch (cause) {
        throw new Error(`Git cannot show ${nameOf(source)} at HEAD. Is it committed?`, { cause });
      }
    },
    watch: (_, onChange) => {
      let commit = repository.state.HEAD?.commit;
      return repository.state.onDidChange(() => {
        if (commit === repository.state.HEAD?.commit) return;
        commit = repository.state.HEAD?.commit;
        onChange();
      });
    },
  };
}
