/** A notebook's cells as HTML. */
import hljs from "highlight.js/lib/core";
import typescript from "highlight.js/lib/languages/typescript";
import { Buffer } from "node:buffer";
import { stripVTControlCharacters } from "node:util";
import { joined, type Notebook, type Output } from "../notebook/ipynb.ts";
import { escapeHtml, markdownToHtml } from "./markdown.ts";

/** Where things are, as seen from the page. */
export interface Links {
  pageOf(name: string): string;
  /** The files of a figure that was saved, without an extension. */
  stemOf(output: Output): string | undefined;
}

hljs.registerLanguage("typescript", typescript);

/** The colours of style.css, for figures that were drawn in dark ink on white. */
const DARK =
  '<style>svg{color:#e4e6eb}svg>rect{fill:#15171c}[stroke="#ffffff"]{stroke:#15171c}</style>';

function dataUrl(svg: string): string {
  return `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
}

/** A figure goes in as an image, which can run no script. */
function figureHtml(svg: string, title: string, stem: string | undefined): string {
  const dark = svg.includes('role="img"') ? svg.replace("</title>", `$&${DARK}`) : svg;
  const files = Object.entries({ csv: "Data (CSV)", svg: "SVG", png: "PNG" })
    .map(([extension, label]) =>
      `<a download href="${escapeHtml(`${stem}.${extension}`)}">${label}</a>`
    );
  return `<figure><picture><source media="screen and (prefers-color-scheme: dark)" srcset="${
    dataUrl(dark)
  }">` +
    `<img alt="${escapeHtml(title)}" src="${dataUrl(svg)}"></picture>` +
    `${stem ? `<figcaption>${files.join(" · ")}</figcaption>` : ""}</figure>`;
}

function outputHtml(output: Output, links: Links): string {
  const { data = {}, text = data["text/plain"] } = output, plain = joined(text);
  if (data["image/svg+xml"]) {
    return figureHtml(joined(data["image/svg+xml"]), plain, links.stemOf(output));
  }
  if (data["text/markdown"]) return markdownToHtml(joined(data["text/markdown"]), links.pageOf);
  if (data["image/png"]) {
    return `<img alt="" src="data:image/png;base64,${escapeHtml(joined(data["image/png"]))}">`;
  }
  return `<pre tabindex="0">${escapeHtml(stripVTControlCharacters(plain))}</pre>`;
}

export function cellsHtml({ cells }: Notebook, links: Links): string[] {
  return cells.map(({ cell_type, source, outputs = [] }) => {
    if (cell_type === "markdown") return markdownToHtml(joined(source), links.pageOf);
    const code = hljs.highlight(joined(source), { language: "typescript" }).value;
    return `<details class="code"><summary>Code</summary><pre tabindex="0"><code>${code}</code></pre></details>\n` +
      outputs.map((output) => outputHtml(output, links)).join("\n");
  });
}

/** A notebook's first heading. */
export function titleOf({ cells }: Notebook, fallback: string): string {
  return joined(cells[0]?.source).match(/^# (.+)/)?.[1] ?? fallback;
}
