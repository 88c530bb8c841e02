// Colours and completions. They only guess at the text; the server alone reads it.
import { type Completion, type CompletionContext, type CompletionResult, snippetCompletion } from "@codemirror/autocomplete";
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import type { Reading, Start } from "../api";

const statements: Record<string, [template: string, help: string]> = {
  title: ['title "${name}"', "name the model"],
  until: ["until ${100} ${days}", "the end of the run"],
  at: ["at ${30}: ${beta} = ${0.1}", "a change at a time"],
  every: ["every ${365} from ${0}: ${S} = ${S/2}", "a change that recurs"],
  when: ["when ${I > 100}: ${beta} = ${0.1}", "a change on a condition"],
  scenario: ["scenario ${name}: ${beta} = ${beta/2}", "something to compare"],
  index: ["index ${i} in ${young, old}", "groups"],
  fit: ["fit ${beta} in ${0.1}..${10}", "estimate from data"],
  observe: ["observe ${cases} ~ ${poisson}(${I})", "what a column measures"],
};

const colours = HighlightStyle.define([
  { tag: tags.comment, class: "is-comment" },
  { tag: tags.keyword, class: "is-keyword" },
  { tag: tags.number, class: "is-number" },
  { tag: tags.string, class: "is-string" },
  { tag: tags.operator, class: "is-operator" },
  { tag: tags.typeName, class: "is-defined" },
]);

export function language(start: Start, reading: () => Reading | null): Extension {
  function complete(context: CompletionContext): CompletionResult | null {
    const word = context.matchBefore(/\p{L}[\p{L}\p{N}_]*/u);
    const from = word?.from ?? context.pos;
    const before = context.state.sliceDoc(context.state.doc.lineAt(from).from, from);

    // One letter is usually a whole name, after which Enter must start a new line.
    if (/#|^\s*title\s/.test(before) || (!context.explicit && context.pos - from < 2)) return null;
    const page = reading()?.page;
    const options: Completion[] = [
      ...(page?.stems ?? []).map(label => ({ label, detail: "compartment", boost: 2 })),
      ...(page?.names ?? []).map(label => ({ label, detail: "in this model", boost: 2 })),
      ...start.greek.filter(label => !page?.names.includes(label)).map(label => ({ label, boost: -1 })),
      ...before.trim() ? start.functions.map(label => snippetCompletion(`${label}(\${})`, { label, detail: "function" }))
        : start.keywords.map(label => snippetCompletion(statements[label]?.[0] ?? `${label} `, { label, detail: statements[label]?.[1] ?? "" })),
    ];

    // Nor must Enter turn a whole name into a longer one, such as beta into beta_2.
    if (!context.explicit && [page?.stems, page?.names, start.greek].some(names => names?.includes(word?.text ?? ""))) return null;
    return { from, options: options.filter(option => option.label.startsWith(word?.text ?? "") && option.label !== word?.text) };
  }

  return [syntaxHighlighting(colours), StreamLanguage.define<null>({
    languageData: { commentTokens: { line: "#" }, autocomplete: complete, closeBrackets: { brackets: ["(", "["] } },
    token(stream) {
      if (stream.eatSpace()) return null;
      if (stream.match(/^#.*/)) return "comment";
      if (stream.match(/^"[^"]*"?/)) return "string";
      if (stream.match(/^(\d+(\.\d+)?|\.\d+)(e[-+]?\d+)?/)) return "number";
      if (stream.match(/^(->|[-+*/^=<>@~−×·→])/)) return "operator";
      if (stream.match(/^d\p{L}[\p{L}\p{N}_]*(\[[^\]]*\])?\s*\/\s*d\p{L}+(?=\s*=(?!=))/u)) return "typeName";
      if (!stream.match(/^\\?\p{L}[\p{L}\p{N}_]*['′]?/u)) return (stream.next(), null);
      if (stream.match(/^(\[[^\]]*\])?(\(\w+\))?\s*=(?!=)/, false)) return "typeName";
      const isFirst = !stream.string.slice(0, stream.start).trim(), word = stream.current();
      return (isFirst && start.keywords.includes(word)) || /^(and|or|not|in|from)$/.test(word) || start.functions.includes(word) ? "keyword" : null;
    },
  })];
}
