// Builds the page's elements. Strings become text nodes, so a name can never become markup.

export type Content = Node | string | false | null | undefined;

export function byId(id: string): HTMLElement {
  return document.getElementById(id) as HTMLElement;
}

export function fill<T extends Element>(parent: T, ...content: Content[]): T {
  parent.replaceChildren(...content.filter((each): each is Node | string => Boolean(each)));
  return parent;
}

export function element(tag: string, className: string, ...content: Content[]): HTMLElement {
  return fill(Object.assign(document.createElement(tag), { className }), ...content);
}

/** Parses an SVG that the server has drawn, in which it has escaped every name. */
export function svg(text: string): Element {
  return new DOMParser().parseFromString(text, 'image/svg+xml').documentElement;
}

/** A button, disabled if it has no action. `key` finds it again after a redraw, so that it keeps the focus. */
export function button(key: string, className: string, action: (() => void) | null, ...content: Content[]): HTMLElement {
  const made = Object.assign(element('button', className, ...content), { onclick: action, disabled: !action });
  made.dataset.key = key;
  return made;
}
