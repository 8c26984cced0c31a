/** A piece of the panel's text. */
export interface Span {
  text: string;
  isCode?: boolean;
  /** The line that it names, from 0. */
  line?: number;
}

/** From the extension to the run panel. */
export interface PanelState {
  activity: "searching" | "outOfDate" | "done";
  suchThat: string;
  parameters: string;
  /** Stands above the diagram. */
  text: Span[];
  svg: string | undefined;
  failed: boolean;
}

/** From the run panel to the extension. */
export type PanelMessage =
  { kind: "loaded" } | { kind: "ask"; suchThat: string } | { kind: "reveal"; line: number };
