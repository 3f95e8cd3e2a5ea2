/** From Plot's DOM to one SVG document that any viewer can read. */
import type { Frame } from "./figure.ts";

/** The part of a DOM node that is read here. */
export interface DomNode {
  nodeType: number;
  localName?: string;
  textContent: string | null;
  attributes?: Iterable<{ name: string; value: string }>;
  childNodes: Iterable<DomNode>;
}

/** Where to draw: a document for Plot to build in, and the page's two colours. */
export interface Canvas {
  document: unknown;
  ink: string;
  paper: string;
}

/** An entry in a legend. `swatch` is SVG, centred on the origin and 24 pixels wide. */
export interface LegendEntry {
  name: string;
  swatch: string;
}

export const FONT_SIZE = 13;
const FONTS = "'Helvetica Neue', Helvetica, Arial, 'DejaVu Sans', sans-serif";
const GEOMETRY = /^(d|transform|[xy][12]?|c[xy]|r|width|height)$/;
const ELEMENT = 1;

export function escapeXml(text: string): string {
  return text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A generous estimate, since the viewer chooses the font. */
export function textWidth(text: string): number {
  const count = (letters: RegExp): number => text.match(letters)?.length ?? 0;
  const ems = 0.62 * text.length + 0.3 * count(/[mwMW%=−]/g) + 0.1 * count(/[A-Z]/g) -
    0.28 * count(/[fijlrt.,:;' ()]/g);
  return Math.ceil(FONT_SIZE * ems);
}

function serialise(node: DomNode, paper: string): string {
  if (node.nodeType !== ELEMENT) return escapeXml(node.textContent ?? "");
  if (node.localName === "style") return "";
  const attributes = [...node.attributes ?? []].map(({ name, value }) => {
    const short = GEOMETRY.test(name)
      ? value.replace(/-?\d*\.\d+(e-?\d+)?/g, (number) => String(+(+number).toFixed(2)))
      : value.replace("var(--plot-background)", paper);
    return ` ${name}="${escapeXml(short)}"`;
  }).join("");
  const name = node.localName!.replace("clippath", "clipPath");
  const inside = contents(node, paper);
  return inside ? `<${name}${attributes}>${inside}</${name}>` : `<${name}${attributes}/>`;
}

/** What is inside a node, as XML. */
export function contents(node: DomNode, paper: string): string {
  return [...node.childNodes].map((child) => serialise(child, paper)).join("");
}

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ").filter(Boolean)) {
    const last = lines.at(-1);
    if (last && 1.15 * textWidth(`${last} ${word}`) <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Plot numbers its clip paths from a global counter. These names depend on the figure alone. */
function renameClips(body: string): string {
  let hash = 0;
  for (const character of body.replace(/plot-clip-\d+/g, "")) {
    hash = Math.imul(hash, 31) + character.charCodeAt(0) >>> 0;
  }
  const names = [...new Set(body.match(/plot-clip-\d+/g))];
  return body.replace(
    /plot-clip-\d+/g,
    (name) => `clip-${hash.toString(36)}-${names.indexOf(name)}`,
  );
}

/** Stacks a title, a legend and panels on a background of their own. */
export function compose(
  { ink, paper }: Canvas,
  { title = "", width }: Frame & { width: number },
  legend: readonly LegendEntry[],
  panels: readonly { body: string; height: number }[],
): string {
  const margin = 14;
  const parts: string[] = [];
  let y = 8;
  for (const line of wrap(title, width - 2 * margin)) {
    parts.push(
      `<text x="${margin}" y="${(y += 20) - 4}" font-size="14" font-weight="bold">` +
        `${escapeXml(line)}</text>`,
    );
  }
  let x = Infinity;
  for (const { name, swatch } of legend) {
    const entryWidth = 30 + textWidth(name);
    if (x + entryWidth > width - margin) [x, y] = [margin, y + 21];
    parts.push(
      `<g transform="translate(${x + 12},${y - 6})">${swatch}` +
        `<text x="18" y="4.5">${escapeXml(name)}</text></g>`,
    );
    x += entryWidth + 14;
  }
  for (const { body, height } of panels) {
    parts.push(`<g transform="translate(0,${y})" text-anchor="middle">${body}</g>`);
    y += height;
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${y}" ` +
    `viewBox="0 0 ${width} ${y}" role="img" font-family="${FONTS}" font-size="${FONT_SIZE}" ` +
    `color="${ink}" fill="currentColor"><title>${escapeXml(title)}</title>` +
    `<rect width="${width}" height="${y}" fill="${paper}"/>${renameClips(parts.join(""))}</svg>\n`;
}
