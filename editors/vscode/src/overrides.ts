// The parameters that the user has overridden. The server forgets them when a document closes, so
// they are kept with the workspace.

import * as vscode from "vscode";
import { after, type Move } from "./moves";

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
