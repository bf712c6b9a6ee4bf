// Shows the server's SVG, and turns clicks and keys on it into actions.
import { byId, element, fill, svg } from './dom';
import { Viewport } from './viewport';

export type Action = 'source' | 'expand' | 'collapse' | 'widen' | 'fail' | 'open' | 'cutsets';

const DIRECTIONS: Record<string, [number, number]> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOMS: Record<string, number> = { '+': 1.25, '=': 1.25, '-': 0.8 };

function middle(box: Element): [number, number] {
  const { left, top, width, height } = (box.querySelector('.box') ?? box).getBoundingClientRect();
  return [left + width / 2, top + height / 2];
}

export class Drawing {
  private readonly canvas = byId('canvas');
  private readonly sheet = byId('sheet');
  private readonly viewport = new Viewport(this.canvas, this.sheet);
  private shown = '';
  /** What is drawn, apart from its details. A new scene is fitted anew. */
  private scene: string | undefined;
  private isWhole = false;
  private isChosen = false;
  private selected: string | undefined;
  /** The box that was last used stays where it is on the screen when the tree around it changes. */
  private anchor: string | undefined;

  constructor(private readonly act: (action: Action, event: string) => void) {
    this.canvas.addEventListener('click', ({ target }) => this.use((target as Element).closest('[data-action]')));
    this.canvas.addEventListener('focusin', ({ target }) => (target as Element).matches(':focus-visible') && this.viewport.reveal(target as Element));
    this.canvas.addEventListener('keydown', (event) => this.onKey(event) && event.preventDefault());
    byId('zoom-in').onclick = () => this.viewport.zoom(1.25);
    byId('zoom-out').onclick = () => this.viewport.zoom(0.8);
    byId('fit').onclick = () => this.fitAll();
    new ResizeObserver(() => this.settle()).observe(this.canvas);
  }

  private get boxes(): SVGElement[] {
    return [...this.sheet.querySelectorAll<SVGElement>('[data-name]')];
  }

  private find(name: string | undefined): SVGElement | undefined {
    return this.boxes.find((box) => box.dataset.name === name);
  }

  private fitAll(): void {
    this.viewport.fit();
    this.viewport.moved = true;
  }

  private settle(): void {
    if (!this.viewport.moved && this.scene !== undefined) {
      if (this.isWhole) {
        return this.viewport.fit();
      }
      const selected = this.sheet.querySelector('.selected');
      if (this.sheet.querySelector('.event-tree')) {
        this.viewport.start();
        return selected && this.isChosen ? this.viewport.reveal(selected) : undefined;
      }
      this.viewport.fit(selected ?? this.boxes[0]);
      this.viewport.reveal(selected ?? this.boxes[0] ?? this.sheet);
    }
  }

  showMessage(message: string): void {
    [this.shown, this.scene] = ['', undefined];
    this.sheet.style.transform = '';
    fill(this.sheet, element('p', 'message', message));
  }

  /** Shows an SVG. `isWhole` fits all of it, however small. `isChosen` says that the user made the selection. */
  show(text: string, scene: string, isWhole: boolean, isChosen: boolean): void {
    if (text === this.shown && scene === this.scene) {
      return;
    }
    const focused = this.sheet.contains(document.activeElement) ? (document.activeElement as SVGElement).dataset.name : undefined;
    const before = this.find(this.anchor) ?? this.boxes[0];
    const [name, from] = [before?.dataset.name, before && middle(before)];
    fill(this.sheet, svg(text));
    this.viewport.pan(0, 0);
    this.viewport.moved &&= scene === this.scene;
    [this.shown, this.scene, this.isWhole, this.isChosen] = [text, scene, isWhole, isChosen];
    const after = this.find(name);
    if (after && from) {
      const to = middle(after);
      this.viewport.pan(from[0] - to[0], from[1] - to[1]);
    }
    this.settle();
    const selected = this.sheet.querySelector<SVGElement>('.selected');
    if (selected && isChosen && selected.dataset.name !== this.selected && selected.dataset.name !== this.anchor) {
      this.viewport.reveal(selected);
    }
    this.selected = selected?.dataset.name;
    (this.find(focused) ?? selected ?? this.boxes[0])?.setAttribute('tabindex', '0');
    if (document.hasFocus() && focused !== undefined) {
      (this.find(focused) ?? this.boxes[0])?.focus({ preventScroll: true });
    }
  }

  private use(control: Element | null): void {
    const box = control?.closest<SVGElement>('[data-name]');
    const action = control?.getAttribute('data-action');
    if (box?.dataset.name !== undefined && action) {
      this.anchor = box.dataset.name;
      const folding = box.getAttribute('aria-expanded') === 'true' ? 'collapse' : 'expand';
      this.act(action === 'toggle' ? folding : (action as Action), box.dataset.name);
    }
  }

  private onKey(event: KeyboardEvent): boolean {
    const box = (event.target as Element).closest<SVGElement>('[data-name]');
    const [direction, zoom] = [DIRECTIONS[event.key], ZOOMS[event.key]];
    if (!box || event.ctrlKey || event.metaKey || event.altKey) {
      return false;
    } else if (direction) {
      this.step(box, direction);
    } else if (zoom) {
      this.viewport.zoom(zoom);
    } else if (event.key === '0') {
      this.fitAll();
    } else if (event.key === 'Enter' || event.key === ' ') {
      const inner = box.querySelector('[data-action="toggle"]') ?? box.querySelector('[data-action="fail"]');
      this.use(event.key === 'Enter' ? box : (inner ?? box));
    } else if (event.key === 'f') {
      this.use(box.querySelector('[data-action="fail"]'));
    } else {
      return false;
    }
    return true;
  }

  /** Moves the focus to the nearest box in a direction, preferring those in line. */
  private step(from: SVGElement, [right, down]: [number, number]): void {
    const [x, y] = middle(from);
    let [best, least]: [SVGElement | undefined, number] = [undefined, Infinity];
    for (const box of this.boxes) {
      const [otherX, otherY] = middle(box);
      const ahead = (otherX - x) * right + (otherY - y) * down;
      const cost = ahead + Math.abs(right ? 8 * (otherY - y) : 0.5 * (otherX - x));
      if (ahead > 1 && cost < least) {
        [best, least] = [box, cost];
      }
    }
    if (best) {
      from.setAttribute('tabindex', '-1');
      best.setAttribute('tabindex', '0');
      best.focus({ preventScroll: true });
      this.viewport.reveal(best);
    }
  }
}
