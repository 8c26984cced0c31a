/** From the extension to the trace panel. */
export interface PanelState {
  activity: "searching" | "outOfDate" | "done";
  svg: string | undefined;
  /** Shown if there is no diagram. */
  text: string;
  failed: boolean;
}

/** From the trace panel to the extension: find a run. */
export interface PanelMessage {
  suchThat: string;
}
