// The lists beside the drawing, and the what-if bar under it.
import type { PanelContent, PanelState, Tab } from '../protocol';
import { button, type Content, element, svg } from './dom';
import type { Choices } from './state';

/** What a list is drawn from. `state` is what the content answers; `choices` may have gone further meanwhile. */
export interface Shown {
  content: PanelContent;
  state: PanelState;
  choices: Choices;
  source(event: string): void;
  save(event: string): void;
}

/** A column's title, and the server's key for sorting by it. Figures are first sorted largest first. */
type Column = [title: string, key: string | null, kind: 'text' | 'figure'];

const MEASURES = ['Birnbaum', 'Criticality', 'Diagnostic', 'RAW', 'RRW'];

const WITHOUT_WHAT_IF = 'The faults of the what-if are not counted here. ';

const note = (text: string) => element('p', 'note', text);
const computing = () => note('Computing…');
const figure = (text: string) => element('td', 'figure', text);
const chips = (events: string[]) =>
  element('span', 'chips', ...(events.length ? events.map((name) => element('span', 'chip', name)) : ['no fault']));

/** An event's description. Only own properties count, since an event may be called `constructor`. */
const describe = ({ descriptions = {} }: PanelContent, name: string) => (Object.hasOwn(descriptions, name) ? descriptions[name] : undefined);

/** The events of a cut set. If any has a description, each gets a line of its own. */
function members(content: PanelContent, events: string[]): HTMLElement {
  if (!events.some((name) => describe(content, name))) {
    return chips(events);
  }
  const line = (name: string) => Object.assign(element('span', 'member', element('span', 'chip', name), element('span', 'note', describe(content, name))), { title: describe(content, name) ?? '' });
  return element('span', 'members', ...events.map(line));
}

function heading({ subject, supposed }: PanelContent, through?: string | null): HTMLElement {
  return element('h2', '', subject, through && `, through ${through}`, !!supposed?.length && `, given ${supposed.join(', ')}`);
}

function table({ state, choices }: Shown, columns: Column[], rows: HTMLElement[]): Content {
  const head = columns.map(([title, key, kind]) => {
    const direction = key !== null && key === state.sortBy ? (state.descending ? 'descending' : 'ascending') : 'none';
    const sort = key && button(`sort ${title}`, 'sort', () => choices.sort(key, kind === 'figure' && key !== 'order'), title);
    const cell = element('th', kind, sort ?? title);
    cell.setAttribute('aria-sort', direction);
    return cell;
  });
  return rows.length > 0 && element('table', '', element('thead', '', element('tr', '', ...head)), element('tbody', '', ...rows));
}

/** A row that can be chosen. Only the first is a Tab stop, since the arrow keys lead from row to row. */
function row(key: string, isFirst: boolean, action: (() => void) | null, ...cells: Content[]): HTMLElement {
  const made = Object.assign(element('tr', 'row', ...cells), { onclick: action, tabIndex: isFirst ? 0 : -1 });
  made.dataset.key = key;
  return made;
}

/** Makes a row light its faults in the drawing, and put them out when chosen again. */
function lighting(made: HTMLElement, faults: string[] | null, { choices }: Shown): HTMLElement {
  const isChosen = faults !== null && JSON.stringify(faults) === JSON.stringify(choices.chosen);
  made.setAttribute('aria-current', String(isChosen));
  return Object.assign(made, { onclick: () => faults && choices.choose(isChosen ? null : faults) });
}

function cutSets(shown: Shown): Content[] {
  const { content, state, choices } = shown;
  const { cutSets: sets, subject, holding } = content;
  if (!sets || subject === undefined) {
    return [heading(content, holding), computing()];
  }
  const turn = (pages: number) => () => choices.change({ page: state.page + pages });
  const hasFigures = sets.rows.some((each) => each.probability !== 'unknown');
  const hasShares = sets.rows.some((each) => each.share);
  const columns: Column[] = [['#', null, 'figure'], ['Events', 'events', 'text'], ['Order', 'order', 'figure']];
  columns.push(...(hasFigures ? [[sets.column ?? '', 'probability', 'figure'] satisfies Column] : []));
  columns.push(...(hasShares ? [['Share', null, 'figure'] satisfies Column] : []));
  const rows = sets.rows.map(({ rank, events, orders, probability, share }, place) => {
    const listed = element('td', 'wide', members(content, events), orders && element('div', 'orders', `as ${orders}`));
    const cells = [element('td', 'rank', String(rank)), listed, figure(String(events.length))];
    return lighting(row(`set ${rank}`, place === 0, null, ...cells, hasFigures && figure(probability), hasShares && figure(share)), events, shown);
  });
  const hasPages = sets.more || state.page > 0;
  return [
    heading(content, holding),
    element('p', 'summary', sets.summary),
    table(shown, columns, rows),
    element('div', 'paging',
      hasPages && button('previous', '', state.page > 0 ? turn(-1) : null, 'Previous'),
      hasPages && button('next', '', sets.more ? turn(1) : null, 'Next'),
      rows.length > 0 && !holding && !content.supposed?.length &&
        button('save', '', () => shown.save(subject), 'Save all as CSV')),
    note(sets.note),
  ];
}

function importance(shown: Shown): Content[] {
  const ranking = shown.content.importance;
  const rows = (ranking?.rows ?? []).map(({ event, figures }, place) => {
    const made = row(`event ${event}`, place === 0, () => shown.source(event), element('td', '', element('span', 'link', event), element('small', '', describe(shown.content, event))), ...figures.map(figure));
    made.setAttribute('aria-selected', String(event === shown.state.selected));
    return made;
  });
  const columns: Column[] = [['Event', 'event', 'text'], ...MEASURES.map((name): Column => [name, name.toLowerCase(), 'figure'])];
  return [heading(shown.content), table(shown, columns, rows), ranking ? note(ranking.note) : computing()];
}

function queries(shown: Shown): Content[] {
  const rows = shown.content.queries.map(({ label, text, mark, answer, faults }, place) => {
    const query = element('span', 'query', label && element('strong', '', label), element('code', '', text), element('span', 'note', answer));
    const cells = [element('td', mark === '✗' ? 'rank bad' : 'rank good', mark), element('td', 'wide', query)];
    return lighting(row(`query ${place}`, place === 0, null, ...cells), faults, shown);
  });
  return [rows.length ? element('table', '', ...rows) : note('This file has no queries.')];
}

function tables({ content, state, choices }: Shown, applies: boolean, otherwise: string): Content[] {
  if (!applies || !content.tables) {
    return [applies ? computing() : note(otherwise)];
  }
  return content.tables.map(({ title, columns, rows, note: remark }, number) => {
    const head = columns.map((each) => element('th', each.isFigure ? 'figure' : 'text', each.title));
    const body = rows.map(({ event, tree, cells }, place) => {
      const shown = cells.map(({ text, small, tone }, column) =>
        element('td', columns[column]?.isFigure ? 'figure' : '', element('span', tone ?? '', text), element('small', '', small)),
      );
      const made = row(`${number} ${place} ${event}`, place === 0, () => choices.select(event, tree), ...shown);
      made.setAttribute('aria-selected', String(event === state.selected));
      return made;
    });
    const grid = rows.length > 0 && element('table', '', element('thead', '', element('tr', '', ...head)), element('tbody', '', ...body));
    return element('section', '', element('h2', '', title), grid, note(remark));
  });
}

function charts({ content }: Shown, applies: boolean | undefined, otherwise: string): Content[] {
  const title = element('h2', '', content.subject);
  if (!content.charts) {
    return [title, applies ? computing() : note(otherwise)];
  }
  const rows = content.charts.rows.map(([name = '', value = '', band]) =>
    element('tr', '', element('td', '', name), figure(value), element('td', '', band)),
  );
  return [
    title,
    element('div', 'charts', ...content.charts.svgs.map(svg), element('table', '', ...rows)),
    note(`${content.supposed?.length ? WITHOUT_WHAT_IF : ''}${content.charts.note}`),
  ];
}

function margins({ content: { parameters = [], charts: drawn, supposed }, state, choices }: Shown): Content[] {
  if (!parameters.length) {
    return [note('Margins need an assertion, and a parameter with a range, such as Proof = 1 y in 3 mo .. 5 y.')];
  }
  const shown = parameters.find((name) => name === state.parameter) ?? parameters[0];
  const buttons = parameters.map((name) => button(`parameter ${name}`, '', name === shown ? null : () => choices.ask({ parameter: name }), name));
  return [
    parameters.length > 1 && element('div', 'paging', ...buttons),
    drawn && element('p', 'summary', drawn.title),
    drawn && element('div', 'charts', ...drawn.svgs.map(svg)),
    drawn ? note(`${supposed?.length ? WITHOUT_WHAT_IF : ''}${drawn.note}`) : computing(),
  ];
}

function matches({ content, choices }: Shown): Content[] {
  const { count, rows } = content.matches ?? { count: 0, rows: [] };
  const found = rows.map(({ event, description }, place) =>
    row(`match ${event}`, place === 0, () => choices.select(event, null), element('td', 'link', event), element('td', 'wide', description)),
  );
  const cut = count > rows.length ? `, of which the first ${rows.length} are shown` : '';
  return [element('p', 'summary', `${count.toLocaleString('en')} ${count === 1 ? 'event matches' : 'events match'}${cut}.`), element('table', '', ...found)];
}

export const LISTS: Record<Tab, (shown: Shown) => Content[]> = {
  overview: (shown) => tables(shown, Boolean(shown.content.conditions), 'The model has no top, and no assertion measures an event.'),
  sequences: (shown) => tables(shown, Boolean(shown.content.trees?.length), 'The model has no event tree.'),
  cutSets,
  importance,
  effects: (shown) => tables(shown, true, ''),
  queries,
  curve: (shown) => charts(shown, shown.content.hasCurve, 'Nothing below it changes with time.'),
  uncertainty: (shown) => charts(shown, shown.content.hasUncertainty, 'None of its data are uncertain.'),
  margins,
};

export function list(shown: Shown): Content[] {
  if (shown.content.matches) {
    return matches(shown);
  }
  return shown.content.subject === undefined && shown.state.tab !== 'queries' ? [] : LISTS[shown.state.tab](shown);
}

export function whatIf({ content: { whatIf: spread, root }, choices }: Shown): Content[] {
  if (!spread) {
    return [];
  }
  const rounds = spread.steps.flatMap((names) => [' → ', chips(names)]);
  const moved = spread.before === 'unknown' && spread.after === 'unknown' ? '' : ` ${spread.noun ?? 'Probability'} ${spread.before} → ${spread.after}.`;
  return [
    element('div', 'outcome',
      element('span', '', element('strong', spread.fails ? 'bad' : 'good', `${root} ${spread.fails ? 'fails' : 'still works'}.`), moved),
      button('reset', '', () => choices.reset(), 'Reset')),
    element('div', 'rounds', chips(spread.faults), ...rounds),
    spread.note && note(spread.note),
  ];
}
