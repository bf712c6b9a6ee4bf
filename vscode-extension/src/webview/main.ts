// The panel's page: asks the server for what the user's choices show, and shows it.
import type { FromPage, PanelContent, PanelState, ToPage } from '../protocol';
import { installDivider } from './divider';
import { byId, fill } from './dom';
import { Drawing } from './drawing';
import { installListKeys } from './keys';
import { list, type Shown, whatIf } from './lists';
import { Choices } from './state';
import { installToolbar, showSearch, showToolbar } from './toolbar';

declare function acquireVsCodeApi(): {
  postMessage(message: FromPage): void;
  getState(): { size: number } | undefined;
  setState(state: { size: number }): void;
};

const POLL = 300;
const host = acquireVsCodeApi();
const source = (event: string) => host.postMessage({ type: 'source', event });
const save = (event: string) => host.postMessage({ type: 'save', event, measure: choices.state.measure });

let choices = new Choices('cutSets', ask);
let latest: PanelContent | undefined;
// One question is out at a time; what changes meanwhile is asked when its answer has come.
let asked: PanelState | undefined;
let again = false;
let poll: number | undefined;
const drawn = new Map<string, string>();

function ask(): void {
  clearTimeout(poll);
  showSearch(choices.state.search);
  again = asked !== undefined;
  if (!again) {
    host.postMessage({ type: 'ask', state: (asked = { ...choices.state, root: latest?.root ?? null }) });
  }
}

const drawing = new Drawing((action, event) => (action === 'source' ? source(event) : choices.act(action, event, latest?.tree ?? null)));

/** Fills an element anew, but only if its content changed: a redraw would swallow a click that is under way. */
function redraw(id: string, content: ReturnType<typeof list>): void {
  const fresh = fill(document.createElement('div'), ...content);
  const key = JSON.stringify([fresh.innerHTML, latest?.subject, latest?.queries, choices.state.page]);
  if (drawn.get(id) !== key) {
    drawn.set(id, key);
    const focused = byId(id).contains(document.activeElement) && document.hasFocus() && (document.activeElement as HTMLElement).dataset.key;
    const items = [...fill(byId(id), ...fresh.childNodes).querySelectorAll<HTMLElement>('[data-key]:not(:disabled)')];
    if (focused) {
      (items.find((each) => each.dataset.key === focused) ?? byId('list')).focus();
    }
  }
}

function show(content: PanelContent, state: PanelState): void {
  const isFirst = latest?.root === undefined;
  const shown: Shown = { content: (latest = content), state, choices, source, save };
  showToolbar(content, state);
  redraw('list', list(shown));
  // Another list, or that of another end state, is read from its top.
  const listed = JSON.stringify([state.tab, content.tables?.[0]?.title]);
  if (drawn.get('listed') !== listed) {
    drawn.set('listed', listed);
    byId('list').scrollTop = 0;
  }
  redraw('what-if', whatIf(shown));
  byId('what-if').hidden = !content.whatIf;
  // Last, since it is fitted to the room that the others leave.
  if (content.svg && content.root !== undefined) {
    const lit = state.opening === 'failed' ? state.faults : null;
    drawing.show(content.svg, JSON.stringify([content.tree ?? content.root, !content.tree, state.opening, lit]), lit !== null, state.selected !== null && state.selected !== content.tree);
  } else {
    drawing.showMessage(content.problem ?? '');
  }
  document.body.classList.remove('outdated');
  // With several failure conditions, no one of them is what the model is about.
  if (isFirst && content.hasSeveralTops && choices.state.tab === 'cutSets') {
    choices.ask({ tab: 'overview' });
  }
}

function receive(message: ToPage): void {
  if (message.type === 'content') {
    const state = asked;
    asked = undefined;
    if (message.content && state) {
      show(message.content, state);
    }
    if (again) {
      ask();
    } else if (typeof message.content?.progress === 'string') {
      poll = setTimeout(ask, POLL);
    }
  } else if (message.type === 'focus') {
    choices.follow(message.focus);
  } else if (message.type === 'refresh') {
    ask();
  } else {
    document.body.classList.add('outdated');
    choices.state = { ...choices.state, effort: 'usual' };
    if (message.type === 'document') {
      document.title = message.title;
      choices = new Choices(choices.state.tab, ask);
      latest = undefined;
      drawn.clear();
      ask();
    }
  }
}

addEventListener('message', ({ data }: MessageEvent<ToPage>) => receive(data));
installToolbar(() => choices);
installListKeys();
installDivider(host.getState()?.size ?? 36, (size) => host.setState({ size }));
byId('export').onclick = () => host.postMessage({ type: 'export', event: latest?.subject, tree: latest?.tree ?? undefined, hasConditions: Boolean(latest?.conditions), measure: choices.state.measure });
byId('pin').onclick = () => {
  const pinned = byId('pin').getAttribute('aria-pressed') !== 'true';
  byId('pin').setAttribute('aria-pressed', String(pinned));
  host.postMessage({ type: 'pin', pinned });
};
drawing.showMessage('Waiting for the server…');
host.postMessage({ type: 'ready' });
