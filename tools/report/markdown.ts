/** Markdown as HTML that runs nothing and fetches nothing. */
import { Marked } from "marked";
import markedKatex from "marked-katex-extension";
import { escapeXml } from "../../lib/plots/svg.ts";

/** Text as HTML, with its line breaks kept. */
export function escapeHtml(text: string): string {
  return text.split("\n").map(escapeXml).join("\n");
}

/** `pageOf` gives the address of a notebook's page from the notebook's name. */
export function markdownToHtml(markdown: string, pageOf: (name: string) => string): string {
  function addressOf(href: string): string | undefined {
    const [, name, anchor = ""] = href.match(/^(\d\d_\w+)\.ipynb(#.*)?$/) ?? [];
    return name ? pageOf(name) + anchor : /^(#|https?:\/\/)/.test(href) ? href : undefined;
  }
  const marked = new Marked(
    markedKatex({ nonStandard: true, throwOnError: false, strict: false }),
    {
      renderer: {
        html: ({ text }) => escapeHtml(text),
        image: ({ text }) => escapeHtml(text),
        heading({ tokens, depth, text }): string {
          const id = text.toLowerCase().replace(/[^\p{L}\d -]/gu, "").trim().replaceAll(" ", "-");
          return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
        },
        link({ href, tokens }): string {
          const address = addressOf(href), text = this.parser.parseInline(tokens);
          return address ? `<a href="${escapeHtml(address)}">${text}</a>` : text;
        },
      },
      // Text after a raw tag such as <script> would otherwise pass unescaped.
      tokenizer: { html: () => undefined, tag: () => undefined },
    },
  );
  return marked.parse(markdown, { async: false })
    .replaceAll("<table>", '<div class="wide" tabindex="0"><table>')
    .replaceAll("</table>", "</table></div>");
}
