// The parameters that the user has overridden. The server forgets them when a document closes, so
// they are kept with the workspace.

import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import { after, type Move } from "./moves";
import type { Parameter } from "./protocol";

export type Values = Record<string, number>;

const KEY = "overrides";

export class Overrides {
  private readonly bySource: Map<string, Values>;

  constructor(private readonly state: vscode.Memento) {
    this.bySource = new Map(state.get<[string, Values][]>(KEY, []));
  }

  get(source: vscode.Uri): Values | undefined {
    return this.bySource.get(source.toString());
  }

  set(source: vscode.Uri, values: Values): void {
    if (Object.keys(values).length > 0) this.bySource.set(source.toString(), values);
    else this.bySource.delete(source.toString());
    void this.state.update(KEY, [...this.bySource]);
  }

  /**
   * Takes over what the server has after an edit, which may have renamed a parameter. The old name
   * stays too, for the case that the edit is discarded.
   */
  adopt(source: vscode.Uri, parameters: Parameter[]): void {
    const stored = this.get(source) ?? {};
    const values = new Map(Object.entries(stored));
    for (const { name, value, overridden } of parameters) {
      if (!overridden) values.delete(name);
      else if (value !== null) values.set(name, value);
    }
    const adopted = Object.fromEntries(values);
    if (!isDeepStrictEqual(adopted, stored)) this.set(source, adopted);
  }

  /** Gives the new addresses that have overrides. */
  follow(move: Move): vscode.Uri[] {
    const arrived: vscode.Uri[] = [];
    for (const [key, values] of [...this.bySource]) {
      const source = vscode.Uri.parse(key);
      const target = after(move, source);
      if (target === source) continue;
      this.set(source, {});
      if (!target) continue;
      this.set(target, values);
      arrived.push(target);
    }
    return arrived;
  }
}
