// What passes between the server, the extension and the panel's page.

export type Tab = 'cutSets' | 'importance' | 'queries';

export interface PanelState {
  selected: string | null;
  expanded: string[];
  collapsed: string[];
  widened: string[];
  /** The basic events that are supposed to have failed; null when nothing is being supposed. */
  faults: string[] | null;
  tab: Tab;
  page: number;
}

/** A part that is null is still being computed. */
export interface PanelContent {
  version: number;
  problem?: string;
  root?: string;
  svg?: string;
  mission?: number | null;
  subject?: string;
  holding?: string | null;
  cutSets?: {
    summary: string;
    note: string;
    more: boolean;
    rows: { rank: number; events: string[]; probability: string; share: string }[];
  } | null;
  importance?: { note: string; rows: { event: string; figures: string[] }[] } | null;
  queries: { text: string; mark: string; answer: string; faults: string[] | null }[];
  whatIf?: { faults: string[]; fails: boolean; steps: string[][]; before: string; after: string } | null;
}

export interface Focus {
  event: string | null;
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
  | { type: 'save'; event: string };
