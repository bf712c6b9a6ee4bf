// What the user has opened and chosen in the panel.
import type { Focus, PanelState, Tab } from '../protocol';
import type { Action } from './drawing';

const without = (names: string[], name: string) => names.filter((each) => each !== name);

/** The tree as it opens by itself. */
export const UNFOLDED = { expanded: [], collapsed: [], widened: [] } satisfies Partial<PanelState>;

export class Choices {
  state: PanelState;
  /** The set or counterexample that is lit, beside the faults that are supposed. */
  chosen: string[] | null = null;
  /** Faults that the cursor brought go when it leaves; those that the user chose stay. */
  private fromCursor = false;

  constructor(
    tab: Tab,
    private readonly changed: () => void,
  ) {
    const lists = { tab, page: 0, sortBy: null, descending: false, search: '' };
    this.state = { ...UNFOLDED, ...lists, measure: 'own', parameter: null, selected: null, tree: null, root: null, opening: 'some', faults: null, supposed: [], effort: 'usual' };
  }

  change(changes: Partial<PanelState>): void {
    const state = { ...this.state, ...changes };
    const isLit = this.chosen !== null || state.supposed.length > 0;
    const faults = isLit ? [...new Set([...state.supposed, ...(this.chosen ?? [])])] : null;
    this.state = { ...state, faults, opening: state.opening === 'failed' && !this.chosen ? 'some' : state.opening };
    this.changed();
  }

  /** Makes a change that asks the server something new, and so resets the page and the effort. */
  ask(changes: Partial<PanelState>): void {
    this.change({ page: 0, effort: 'usual', ...changes });
  }

  choose(faults: string[] | null): void {
    [this.chosen, this.fromCursor] = [faults, false];
    this.change(faults ? { ...UNFOLDED, opening: 'failed' } : {});
  }

  reset(): void {
    [this.chosen, this.fromCursor] = [null, false];
    this.ask({ supposed: [], page: this.state.supposed.length ? 0 : this.state.page });
  }

  select(selected: string | null, tree: string | null): void {
    [this.chosen, this.fromCursor] = [null, false];
    this.ask({ selected, tree, search: '', collapsed: [], supposed: tree ? [] : this.state.supposed });
  }

  /** The first click on a column puts its largest figures first, the second its smallest, and the third undoes it. */
  sort(column: string, descendingFirst: boolean): void {
    const { sortBy, descending } = this.state;
    const isSecond = sortBy === column && descending === descendingFirst;
    this.ask({ sortBy: sortBy === column && !isSecond ? null : column, descending: descendingFirst !== isSecond });
  }

  act(action: Exclude<Action, 'source'>, event: string, shownTree: string | null): void {
    const { expanded, collapsed, widened, supposed } = this.state;
    switch (action) {
      case 'expand':
        return this.change({ expanded: [...expanded, event], collapsed: without(collapsed, event) });
      case 'collapse':
        return this.change({ expanded: without(expanded, event), collapsed: [...collapsed, event] });
      case 'widen':
        return this.change({ widened: [...widened, event] });
      case 'open':
        return this.select(event, null);
      case 'cutsets':
        this.state = { ...this.state, tab: 'cutSets' };
        return this.select(event, shownTree);
      case 'fail': {
        // All that is lit becomes the what-if, so that a click changes only the event that was clicked.
        const lit = this.state.faults ?? supposed;
        [this.chosen, this.fromCursor] = [null, false];
        return this.ask({ supposed: lit.includes(event) ? without(lit, event) : [...lit, event] });
      }
    }
  }

  follow({ event, tree, faults }: Focus): void {
    const hasMoved = event !== null && event !== this.state.selected;
    if (faults || this.fromCursor) {
      [this.chosen, this.fromCursor] = [faults, faults !== null];
      this.change({});
    }
    if (hasMoved) {
      this.ask({ selected: event, tree });
    }
  }
}
