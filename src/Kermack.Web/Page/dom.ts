// Text enters the page only as text nodes, or through `markup`.

export type Child = Node | string | false | null | undefined;

export function present(children: Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

export function el<K extends keyof HTMLElementTagNameMap>(
  tag: K, properties: Partial<HTMLElementTagNameMap[K]> = {}, ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...present(children));
  return element;
}

export function div(className: string, ...children: Child[]): HTMLDivElement {
  return el("div", { className }, ...children);
}

export function button(label: Child, onclick: () => void, className = ""): HTMLButtonElement {
  return el("button", { type: "button", className, onclick }, label);
}

export function part<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Replaces an element's children, and gives the focus back to the control of the same name. */
export function refill(parent: HTMLElement, ...children: Child[]): void {
  const focused = parent.contains(document.activeElement) ? document.activeElement?.getAttribute("name") : null;
  parent.replaceChildren(...present(children));
  if (focused) parent.querySelector<HTMLElement>(`[name="${CSS.escape(focused)}"]`)?.focus();
}

/** Calls back with the files that are dropped on an element. */
export function onDrop(target: HTMLElement, take: (files: File[], target: Node) => void): void {
  for (const type of ["dragover", "dragleave", "drop"] as const) {
    target.addEventListener(type, event => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      target.classList.toggle("dropping", type === "dragover");
      if (type === "drop") take([...event.dataTransfer.files], event.target as Node);
    }, { capture: true });
  }
}

const tags = new Set("h3 p div table tbody tr td math mrow mi mn mo mtext mfrac msqrt msub msup mtable mtr mtd".split(" "));
const attributes = new Set("class displaystyle mathvariant stretchy fence form".split(" "));

/** The server's prose and MathML. It escapes users' text already; keeping only known tags is a second guard. */
export function markup(html: string): Node[] {
  function copy(node: Node): Node {
    if (!(node instanceof Element) || !tags.has(node.localName)) return new Text(node.textContent ?? "");
    const made = document.createElementNS(node.namespaceURI, node.localName);
    for (const { name, value } of node.attributes) if (attributes.has(name)) made.setAttribute(name, value);
    made.append(...[...node.childNodes].map(copy));
    return made;
  }

  return [...new DOMParser().parseFromString(html, "text/html").body.childNodes].map(copy);
}

/** A number to so many figures, as the model language reads it. */
export function figures(value: number, count = 5): string {
  const rounded = Number(value.toPrecision(count));
  return Math.abs(rounded) < 1e-4 && rounded !== 0 ? rounded.toExponential() : String(rounded);
}

/** A number or a fraction as typed; NaN for anything else, such as a decimal comma. */
export function typedNumber(text: string): number {
  const parts = text.replaceAll("−", "-").split("/").map(piece => (/^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(piece) ? Number(piece) : NaN));
  const value = parts.length > 2 ? NaN : (parts[0] ?? NaN) / (parts[1] ?? 1);
  return Number.isFinite(value) ? value : NaN;
}
