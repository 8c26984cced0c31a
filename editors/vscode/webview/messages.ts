/** A piece of the panel's text. */
export interface Span {
  text: string;
  isCode?: boolean;
  /** It names a budget, and leads to the setting. */
  isBudget?: boolean;
  /** The line that it names, from 0. */
  line?: number;
}

/** What a text of an explanation is, unless it is a paragraph. The last two have a button. */
export type Role = "heading" | "lines" | "repair" | "play";

/** A diagram or a text. */
export type Part = { svg: string; canBeKept: boolean } | { spans: Span[]; role?: Role | undefined };

export type PlayAction = "move" | "undo" | "restart" | "stop" | "replay";

/** A signal, bit, enum or number that the author sets. Without `values` or `max`, it is "0" or "1". */
export interface Control {
  name: string;
  value: string;
  values?: string[];
  min?: number;
  max?: number;
}

/** What the author of a play can do next. */
export interface Turn {
  steps: number;
  introduction: string;
  prompt: Span[];
  controls: Control[];
  actions: PlayAction[];
}

/** All that is needed to open a panel again. The page keeps it for VS Code. */
export interface Question {
  kind: "trace" | "explanation" | "tests" | "play" | "comparison";
  source: string;
  suchThat?: string | undefined;
  /** The key of a comparison's baseline. */
  baseline?: string | undefined;
}

/** From the extension to the run panel. */
export interface PanelState {
  activity: "searching" | "outOfDate" | "sourceGone" | "done";
  question: Question;
  parameters: string;
  parts: Part[];
  failed: boolean;
  turn?: Turn | undefined;
}

/** From the run panel to the extension. */
export type PanelMessage =
  | { kind: "loaded" }
  | { kind: "ask"; suchThat: string }
  | { kind: "play"; action: PlayAction; move: string }
  | { kind: "budget"; words: string }
  | { kind: "keep"; part: number; section: string }
  | { kind: "press"; part: number }
  | { kind: "reveal"; part: number; line: number };
