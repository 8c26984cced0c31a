// What the server offers beyond standard LSP.

import type { Range, TextEdit } from "vscode-languageclient";
import type { Control, PlayAction, Role } from "../webview/messages";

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
  formula?: string;
}

export interface Scenario {
  section: string;
  name: string;
  range: Range;
  /** Null until it has been run on this text. */
  state: "passed" | "failed" | "undecided" | null;
  message: string | null;
}

/** What a document is compared with, if not with its saved file. */
export type OldVersion = { uri: string } | { name: string; text: string };

export interface AnswerPart {
  text: string;
  svg?: string;
  formula?: string;
}

export interface Explanation {
  parts: (AnswerPart & { role?: Role; edits?: TextEdit[] })[];
}

export interface Comparison {
  parts: (AnswerPart & { linesOf?: "old" | "new" })[];
}

export interface PlayState {
  steps: number;
  introduction: string;
  parts: AnswerPart[];
  prompt: string;
  controls: Control[];
  marks: { range: Range; message: string; broken: boolean }[];
  actions: PlayAction[];
}

/** The argument of the commands of lenses and source actions, such as `tlsf.openBasic`. */
export interface OpenArguments {
  uri: string;
  section?: string;
}

export interface Requests {
  "tlsf/preview": { params: { uri: string }; result: Expansion };
  "tlsf/parameters": { params: { uri: string }; result: Parameter[] };
  "tlsf/scenarios": { params: { uri: string }; result: Scenario[] };
  "tlsf.showTests": {
    params: { uri: string };
    result: { scenarios: Scenario[]; parts: AnswerPart[] };
  };
  "tlsf.keepRun": {
    params: { uri: string; section: string; formula: string };
    result: { line: number };
  };
  "tlsf.setParameters": {
    params: { uri: string; parameters: Record<string, number> };
    result: null;
  };
  "tlsf.exportFormats": { params: undefined; result: Format[] };
  "tlsf.export": { params: { uri: string; format: string }; result: { text: string } };
  "tlsf.controllerFormats": { params: undefined; result: Format[] };
  "tlsf.exportController": {
    params: { uri: string; format: string; prefer?: string[] };
    result: { text: string };
  };
  "tlsf.exportMonitor": { params: { uri: string; format: string }; result: { text: string } };
  "tlsf.showExplanation": { params: { uri: string }; result: Explanation };
  "tlsf.play": { params: { uri: string; action?: PlayAction; move?: string }; result: PlayState };
  "tlsf.showTrace": { params: { uri: string; suchThat?: string }; result: Trace };
  "tlsf.showComparison": { params: { uri: string; old?: OldVersion }; result: Comparison };
}
