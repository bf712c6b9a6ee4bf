// Pans and zooms the drawing.

const SMALLEST = 0.05;
const LARGEST = 3;
// Below this nothing can be read, so a larger tree opens at this scale instead of whole.
const LEGIBLE = 0.6;
const DRAG_FROM = 4;
const MARGIN = 24;
// The margin and the title of an event tree.
const ABOVE_HEADINGS = 42;

export class Viewport {
  private x = 0;
  private y = 0;
  private scale = 1;
  /** Until the user moves it, the drawing is kept fitted. */
  moved = false;

  constructor(
    private readonly canvas: HTMLElement,
    private readonly sheet: HTMLElement,
  ) {
    canvas.addEventListener('wheel', (event) => this.onWheel(event), { passive: false });
    canvas.addEventListener('pointerdown', (event) => event.button === 0 && this.drag(event));
  }

  private place(x: number, y: number, scale = this.scale): void {
    [this.x, this.y, this.scale] = [x, y, scale];
    this.sheet.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
    // The headings of an event tree stay in view over its rows.
    const head = this.sheet.querySelector('.head');
    head?.setAttribute('transform', `translate(0 ${Math.max(-y / scale - ABOVE_HEADINGS, 0)})`);
  }

  pan(right: number, down: number): void {
    this.place(this.x + right, this.y + down);
  }

  zoom(factor: number, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2): void {
    const scale = Math.min(LARGEST, Math.max(SMALLEST, this.scale * factor));
    this.moved = true;
    this.place(x - ((x - this.x) * scale) / this.scale, y - ((y - this.y) * scale) / this.scale, scale);
  }

  /** Fits the drawing to the view. With `centre` it stays legible, and is centred on that part if too wide. */
  fit(centre?: Element | null): void {
    const [width, height] = [this.sheet.offsetWidth, this.sheet.offsetHeight];
    const [room, headroom] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const scale = Math.max(Math.min(room / width, headroom / height, 1.15), centre ? LEGIBLE : SMALLEST);
    this.place((room - width * scale) / 2, Math.max((headroom - height * scale) / 2, 0), scale);
    if (centre && width * scale > room + 1) {
      const box = centre.getBoundingClientRect();
      const middle = box.left + box.width / 2 - this.canvas.getBoundingClientRect().left;
      this.place(Math.min(0, Math.max(room - width * scale, this.x + room / 2 - middle)), this.y);
    }
  }

  /** Shows the top left corner, and as much more as stays legible. */
  start(): void {
    this.place(0, 0, Math.max(Math.min(this.canvas.clientWidth / this.sheet.offsetWidth, 1.15), LEGIBLE));
  }

  reveal(part: Element): void {
    const [box, view] = [part.getBoundingClientRect(), this.canvas.getBoundingClientRect()];
    const headings = part.closest('.head') ? null : this.sheet.querySelector('.head .box');
    const top = view.top + (headings?.getBoundingClientRect().height ?? 0);
    const shift = (start: number, end: number, from: number, to: number) =>
      start < from ? from + MARGIN - start : end > to ? to - MARGIN - end : 0;
    this.pan(shift(box.left, box.right, view.left, view.right), shift(box.top, box.bottom, top, view.bottom));
  }

  private onWheel(event: WheelEvent): void {
    event.preventDefault();
    this.moved = true;
    if (event.ctrlKey || event.metaKey) {
      const view = this.canvas.getBoundingClientRect();
      this.zoom(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 150), event.clientX - view.left, event.clientY - view.top);
    } else {
      this.pan(-event.deltaX, -event.deltaY);
    }
  }

  private drag(start: PointerEvent): void {
    const [fromX, fromY] = [this.x - start.clientX, this.y - start.clientY];
    const ended = new AbortController();
    const move = (event: PointerEvent) => {
      const far = Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > DRAG_FROM;
      if (far || this.canvas.hasPointerCapture(event.pointerId)) {
        // Capturing also keeps the end of a drag from being a click on a box.
        this.canvas.setPointerCapture(event.pointerId);
        this.moved = true;
        this.place(fromX + event.clientX, fromY + event.clientY);
      }
    };
    addEventListener('pointermove', move, { signal: ended.signal });
    for (const type of ['pointerup', 'pointercancel']) {
      addEventListener(type, () => ended.abort(), { signal: ended.signal });
    }
  }
}
