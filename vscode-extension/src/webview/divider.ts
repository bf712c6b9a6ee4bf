// The bar between the drawing and the lists, which is dragged or moved with the arrow keys.
import { byId } from './dom';

const STEPS: Record<string, number> = { ArrowUp: 5, ArrowLeft: 5, ArrowDown: -5, ArrowRight: -5, Home: -100, End: 100 };

/** Makes the divider movable. `size` is the lists' share of the panel, in percent. */
export function installDivider(size: number, remember: (size: number) => void): void {
  const divider = byId('divider');
  const sideBySide = matchMedia('(min-aspect-ratio: 5/4)');
  const resize = (wanted: number) => {
    size = Math.round(Math.min(90, Math.max(10, wanted)) * 10) / 10;
    document.body.style.setProperty('--lists', `${size}%`);
    divider.setAttribute('aria-valuenow', String(size));
    divider.setAttribute('aria-orientation', sideBySide.matches ? 'vertical' : 'horizontal');
    remember(size);
  };
  divider.onpointerdown = ({ pointerId }) => divider.setPointerCapture(pointerId);
  divider.onpointermove = ({ pointerId, clientX, clientY }) => {
    if (divider.hasPointerCapture(pointerId)) {
      resize(100 - 100 * (sideBySide.matches ? clientX / innerWidth : clientY / innerHeight));
    }
  };
  divider.onkeydown = ({ key }) => resize(size + (STEPS[key] ?? 0));
  sideBySide.onchange = () => resize(size);
  resize(size);
}
