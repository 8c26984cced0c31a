/** A piece of the panel's text. */
export interface Span {
  text: string;
  isCode?: boolean;
  /** The line that it names, from 0. */
  line?: number;
}

/** A diagram or a text. */
export type Part = { svg: string } | { spans: Span[] };

/** From the extension to the run panel. */
export interface PanelState {
  activity: "searching" | "outOfDate" | "done";
  suchThat: string;
  parameters: string;
  parts: Part[];
  failed: boolean;
}

/** From the run panel to the extension. */
export type PanelMessage =
  | { kind: "loaded" }
  | { kind: "ask"; suchThat: string }
  | { kind: "reveal"; part: number; line: number };
