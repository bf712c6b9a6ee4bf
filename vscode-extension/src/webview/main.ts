// The panel's page: holds what the user has opened and chosen, and asks for what to show.
import type { Focus, FromPage, PanelContent, PanelState, Tab, ToPage } from '../protocol';
import { byId, fill } from './dom';
import { type Action, Drawing } from './drawing';
import { type ListActions, LISTS, whatIf } from './lists';

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const host = acquireVsCodeApi();
const TABS = Object.keys(LISTS) as Tab[];
const fresh = (): Omit<PanelState, 'tab'> => ({ selected: null, expanded: [], collapsed: [], widened: [], faults: null, page: 0 });
const without = (names: string[], name: string) => names.filter((each) => each !== name);

let state: PanelState = { ...fresh(), tab: 'cutSets' };
// One question is out at a time; what changes meanwhile is asked when its answer has come.
let asked: PanelState | undefined;
let again = false;
let shownLists = '';
// Faults that the cursor brought go when it leaves; those that the user chose stay.
let faultsFromCursor = false;

function ask(): void {
  again = asked !== undefined;
  if (!again) {
    host.postMessage({ type: 'ask', state: (asked = state) });
  }
}

const actions: ListActions = {
  change(changes) {
    faultsFromCursor &&= !('faults' in changes);
    state = { ...state, ...changes };
    ask();
  },
  source: (event) => host.postMessage({ type: 'source', event }),
  save: (event) => host.postMessage({ type: 'save', event }),
};

function act(action: Action, event: string): void {
  const { expanded, collapsed, widened } = state;
  const faults = state.faults?.includes(event) ? without(state.faults, event) : [...(state.faults ?? []), event];
  const changes = {
    expand: { expanded: [...expanded, event], collapsed: without(collapsed, event) },
    collapse: { expanded: without(expanded, event), collapsed: [...collapsed, event] },
    widen: { widened: [...widened, event] },
    fail: { faults: faults.length ? faults : null },
  };
  return action === 'source' ? actions.source(event) : actions.change(changes[action]);
}

const drawing = new Drawing(act);

function show(content: PanelContent, shown: PanelState): void {
  const focused = document.hasFocus() ? (document.activeElement as HTMLElement | null)?.dataset.key : undefined;
  if (content.svg && content.root !== undefined) {
    drawing.show(content.svg, content.root);
  } else {
    drawing.showMessage(content.problem ?? '');
  }
  const time = typeof content.mission === 'number' ? `Mission time ${content.mission}. ` : '';
  byId('hint').textContent = (content.svg && content.problem) || `${time}Click a circle to fail it, a box for its source.`;
  TABS.forEach((tab) => byId(tab).setAttribute('aria-selected', String(tab === shown.tab)));
  // Redrawing what has not changed would swallow a click that is under way.
  const lists = JSON.stringify([{ ...content, svg: null }, shown]);
  if (lists !== shownLists) {
    shownLists = lists;
    fill(byId('list'), ...LISTS[shown.tab](content, shown, actions));
    fill(byId('what-if'), ...whatIf(content, actions)).hidden = !content.whatIf;
  }
  [...document.querySelectorAll<HTMLElement>('[data-key]')].find((each) => each.dataset.key === focused)?.focus();
  document.body.classList.remove('outdated');
}

function follow({ event, faults }: Focus): void {
  if ((event !== null && event !== state.selected) || faults || faultsFromCursor) {
    const kept = faultsFromCursor ? null : state.faults;
    actions.change({ selected: event ?? state.selected, faults: faults ?? kept, page: 0 });
    faultsFromCursor = faults !== null;
  }
}

function receive(message: ToPage): void {
  if (message.type === 'content') {
    const shown = asked;
    asked = undefined;
    if (message.content && shown) {
      show(message.content, shown);
    }
    if (again) {
      ask();
    }
  } else if (message.type === 'focus') {
    follow(message.focus);
  } else if (message.type === 'refresh') {
    ask();
  } else {
    document.body.classList.add('outdated');
    if (message.type === 'document') {
      document.title = message.title;
      actions.change(fresh());
    }
  }
}

addEventListener('message', ({ data }: MessageEvent<ToPage>) => receive(data));
addEventListener('keydown', ({ key }) => key === 'Escape' && actions.change({ faults: null }));
TABS.forEach((tab) => (byId(tab).onclick = () => actions.change({ tab })));
byId('pin').onclick = () => {
  const pinned = byId('pin').getAttribute('aria-pressed') !== 'true';
  byId('pin').setAttribute('aria-pressed', String(pinned));
  host.postMessage({ type: 'pin', pinned });
};
drawing.showMessage('Waiting for the server…');
host.postMessage({ type: 'ready' });
