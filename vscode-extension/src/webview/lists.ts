// The lists beside the drawing, and the what-if bar under it.
import type { PanelContent, PanelState } from '../protocol';
import { button, type Content, element } from './dom';

export interface ListActions {
  change(changes: Partial<PanelState>): void;
  source(event: string): void;
  save(event: string): void;
}

const MEASURES = ['Birnbaum', 'Criticality', 'Diagnostic', 'RAW', 'RRW'];

const computing = () => [element('p', 'note', 'Computing…')];
const chips = (events: string[]) =>
  element('span', 'chips', ...(events.length ? events.map((name) => element('span', 'chip', name)) : ['no fault']));

/** A row that lights its faults in the drawing, and puts them out when chosen again. */
function choice(key: string, faults: string[] | null, state: PanelState, actions: ListActions, ...content: Content[]): HTMLElement {
  const chosen = faults !== null && faults.length === state.faults?.length && faults.every((name) => state.faults?.includes(name));
  const row = button(key, 'row', faults && (() => actions.change({ faults: chosen ? null : faults })), ...content);
  row.setAttribute('aria-pressed', String(chosen));
  return row;
}

function cutSets({ cutSets: sets, subject, holding }: PanelContent, state: PanelState, actions: ListActions): Content[] {
  if (subject === undefined) {
    return [];
  }
  const heading = element('h2', '', holding ? `${subject}, through ${holding}` : subject);
  if (!sets) {
    return [heading, ...computing()];
  }
  const turn = (pages: number) => () => actions.change({ page: state.page + pages });
  return [
    heading,
    element('p', 'summary', sets.summary),
    ...sets.rows.map(({ rank, events, probability, share }) =>
      choice(`set ${rank}`, events, state, actions, element('span', 'rank', String(rank)), chips(events),
        probability !== 'unknown' && element('span', 'figure', probability), share && element('span', 'share', share)),
    ),
    element('div', 'paging',
      (sets.more || state.page > 0) && button('previous', '', state.page > 0 ? turn(-1) : null, 'Previous'),
      (sets.more || state.page > 0) && button('next', '', sets.more ? turn(1) : null, 'Next'),
      sets.rows.length > 0 && !holding && button('save', '', () => actions.save(subject), 'Save all as CSV')),
    element('p', 'note', sets.note),
  ];
}

function importance({ importance: ranking, subject }: PanelContent, _: PanelState, actions: ListActions): Content[] {
  if (!ranking) {
    return subject === undefined ? [] : computing();
  }
  const rows = ranking.rows.map(({ event, figures }) =>
    element('tr', '', element('td', '', button(`event ${event}`, 'link', () => actions.source(event), event)),
      ...figures.map((figure) => element('td', 'figure', figure))),
  );
  const head = element('tr', '', element('th', '', 'Event'), ...MEASURES.map((name) => element('th', 'figure', name)));
  return [element('h2', '', subject), rows.length > 0 && element('table', '', head, ...rows), element('p', 'note', ranking.note)];
}

function queries(content: PanelContent, state: PanelState, actions: ListActions): Content[] {
  const rows = content.queries.map(({ text, mark, answer, faults }, number) =>
    choice(`query ${number}`, faults, state, actions, element('span', mark === '✗' ? 'rank bad' : 'rank good', mark),
      element('span', 'query', element('code', '', text), element('span', 'note', answer))),
  );
  return rows.length ? rows : [element('p', 'note', 'This file has no queries.')];
}

export const LISTS = { cutSets, importance, queries };

export function whatIf({ whatIf: spread, root }: PanelContent, actions: ListActions): Content[] {
  if (!spread) {
    return [];
  }
  const rounds = spread.steps.flatMap((names) => [' → ', chips(names)]);
  const moved = spread.before === 'unknown' && spread.after === 'unknown' ? '' : ` Probability ${spread.before} → ${spread.after}.`;
  return [
    element('div', 'outcome',
      element('span', '', element('strong', spread.fails ? 'bad' : 'good', `${root} ${spread.fails ? 'fails' : 'still works'}.`), moved),
      button('reset', '', () => actions.change({ faults: null }), 'Reset')),
    element('div', 'rounds', chips(spread.faults), ...rounds),
  ];
}
