// What the server offers beyond standard LSP.

import type { Range } from "vscode-languageclient";

export interface Origin {
  line: number;
  range: Range;
  bindings: string;
}

export interface Expansion {
  text: string;
  version: number;
  truncated: boolean;
  origins: Origin[];
}

export interface Parameter {
  name: string;
  value: number | null;
  overridden: boolean;
}

export interface Format {
  name: string;
  description: string;
  extension: string;
}

export interface Trace {
  found: boolean;
  text: string;
  svg?: string;
}

/** What a document is compared with, if not with its saved file. */
export type OldVersion = { uri: string } | { name: string; text: string };

export interface Comparison {
  parts: { text: string; svg?: string; linesOf?: "old" | "new" }[];
}

/** The argument of `tlsf.openBasic`, `tlsf.openTrace` and `tlsf.openComparison`. */
export interface OpenArguments {
  uri: string;
  section?: string;
}

export interface Requests {
  "tlsf/preview": { params: { uri: string }; result: Expansion };
  "tlsf/parameters": { params: { uri: string }; result: Parameter[] };
  "tlsf.setParameters": {
    params: { uri: string; parameters: Record<string, number> };
    result: null;
  };
  "tlsf.exportFormats": { params: undefined; result: Format[] };
  "tlsf.export": { params: { uri: string; format: string }; result: { text: string } };
  "tlsf.showTrace": { params: { uri: string; suchThat?: string }; result: Trace };
  "tlsf.showComparison": { params: { uri: string; old?: OldVersion }; result: Comparison };
}
