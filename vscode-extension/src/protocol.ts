// What passes between the server, the extension and the panel's page.

export type Tab = 'overview' | 'sequences' | 'cutSets' | 'importance' | 'effects' | 'queries' | 'curve' | 'uncertainty' | 'margins';

export type Measure = 'own' | 'prob' | 'avg' | 'freq';

export interface PanelState {
  selected: string | null;
  /** The initiator whose event tree is drawn in place of a fault tree. */
  tree: string | null;
  /** Where the fault tree started when it was last drawn. */
  root: string | null;
  /** How far the tree is open, before the three lists below. `failed` folds all that is not lit. */
  opening: 'some' | 'all' | 'failed';
  expanded: string[];
  collapsed: string[];
  widened: string[];
  /** The basic events that are lit as failed; null when nothing is. */
  faults: string[] | null;
  /** The faults that the cut sets and the importance take as given. */
  supposed: string[];
  tab: Tab;
  /** What all the panel's figures are: those by the model's own measure, the end of the mission, the mean or the frequency. */
  measure: Measure;
  /** The parameter whose margins are plotted. Null is the first. */
  parameter: string | null;
  page: number;
  /** `events`, `order` or `probability` for cut sets; `event` or a measure for importance. */
  sortBy: string | null;
  descending: boolean;
  search: string;
  /** `usual` stops once more work would not change the digits shown; `full` goes on to the time limit. */
  effort: 'usual' | 'full' | 'stopped';
}

/** A table whose rows are about events. A row's `tree` is the initiator of the event tree that shows it, if any. */
export interface Table {
  title: string;
  columns: { title: string; isFigure: boolean }[];
  rows: { event: string; tree: string | null; cells: { text: string; small: string; tone: 'good' | 'bad' | 'link' | null }[] }[];
  note: string;
}

/** All that the panel shows. A part that is null is still being computed. */
export interface PanelContent {
  version: number;
  problem?: string;
  /** The URI of each of the model's files. */
  files?: string[];
  root?: string;
  tree?: string | null;
  trees?: { initiator: string; name: string }[];
  /** The tops, or else the candidates for one, of a model without a single top. */
  tops?: string[];
  hasSeveralTops?: boolean;
  /** How many tops and asserted events the model has. */
  conditions?: number;
  svg?: string;
  /** The measures on offer. The first is the model's own. */
  measures?: { key: Measure; label: string }[];
  /** Which figures the drawing shows, and what they leave out. */
  key?: string;
  /** What the drawing lacks. */
  remark?: string;
  mission?: number | null;
  subject?: string;
  holding?: string | null;
  supposed?: string[];
  cutSets?: {
    summary: string;
    /** The heading over the rows' figures. */
    column?: string;
    note: string;
    more: boolean;
    rows: { rank: number; events: string[]; orders?: string; probability: string; share: string }[];
  } | null;
  importance?: { note: string; rows: { event: string; figures: string[] }[] } | null;
  /** The descriptions of the events in `cutSets` and `importance`. */
  descriptions?: Record<string, string>;
  /** The content of the tab `overview`, `sequences` or `effects`. */
  tables?: Table[] | null;
  /** The parameters that have a design range. */
  parameters?: string[];
  hasCurve?: boolean;
  hasUncertainty?: boolean;
  /** The content of the tab `curve`, `uncertainty` or `margins`. */
  charts?: { title?: string; note: string; rows: string[][]; svgs: string[] } | null;
  queries: { label: string; text: string; mark: string; answer: string; faults: string[] | null }[];
  matches?: { count: number; rows: { event: string; description: string }[] } | null;
  whatIf?: { faults: string[]; fails: boolean; steps: string[][]; noun?: string; before: string; after: string; note?: string } | null;
  /** The progress message while work goes on, else null. Asking again gives what has been proven meanwhile. */
  progress?: string | null;
  /** Whether work was stopped that could still add something. */
  canGoOn?: boolean;
}

export interface Focus {
  /** The URI of the model that the file belongs to: its own, or that of an open file that imports it. */
  model: string;
  event: string | null;
  tree: string | null;
  faults: string[] | null;
}

export type ToPage =
  | { type: 'document'; title: string }
  | { type: 'outdated' }
  | { type: 'refresh' }
  | { type: 'focus'; focus: Focus }
  | { type: 'content'; content: PanelContent | null };

export type FromPage =
  | { type: 'ready' }
  | { type: 'ask'; state: PanelState }
  | { type: 'source'; event: string }
  | { type: 'pin'; pinned: boolean }
  | { type: 'save'; event: string; measure: Measure }
  | { type: 'export'; event: string | undefined; tree: string | undefined; hasConditions: boolean; measure: Measure };
