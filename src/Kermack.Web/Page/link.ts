// A link ends in #v1. and the work as JSON, deflated, in base64url. docs/workbench.md fixes the format.
import { Refusal } from "./api";
import { base64, type Work } from "./draft";

const mostBytes = 16 << 20;

/** The page may be served from any folder. */
export function ownAddress(): string {
  return location.href.replace(/#.*/s, "");
}

export async function linkTo({ name, model, view, options, files, task, tabs }: Work): Promise<string> {
  const packed = new Blob([JSON.stringify({ name, model, view, options, files, task, tabs })]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const text = base64(new Uint8Array(await new Response(packed).arrayBuffer()));
  return `${ownAddress()}#v1.${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

function texts(value: unknown): Record<string, string> {
  return Object.fromEntries(Object.entries(value ?? {}).filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}

async function unpacked(text: string): Promise<unknown> {
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), letter => letter.charCodeAt(0));
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, output) => ((size += chunk.length) > mostBytes ? output.error() : output.enqueue(chunk)),
  });
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(bounded)).json();
}

export async function readLink(fragment: string): Promise<Work> {
  const [, version, text = ""] = /^#v(\d+)\.(.*)$/.exec(fragment) ?? [];
  if (version !== undefined && version !== "1") {
    throw new Refusal([{ code: "K810", message: "This link was made by a later version of Kermack.", mend: "Update Kermack to open it." }]);
  }

  const work = await unpacked(text).catch(() => null) as Partial<Record<keyof Work, unknown>> | null;
  const { name = "shared", model, view = "time", task } = texts(work);
  if (model === undefined) {
    throw new Refusal([{ code: "K810", message: "This link is damaged, or was cut short.", mend: "Copy the whole link, or ask for the model's file." }]);
  }

  const tabs = Array.isArray(work?.tabs) ? work.tabs.map(String) : undefined;
  return { name, model, view, options: texts(work?.options), files: texts(work?.files), task, tabs };
}
