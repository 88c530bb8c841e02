import type { Offer } from "./api";

/** What a link holds. */
export interface Work {
  name: string;
  model: string;
  view: string;
  /** The settings of the views, as typed, under keys such as `euler.step`. */
  options: Record<string, string>;
  /** Uploads in base64, by name. */
  files: Record<string, string>;
  /** A teacher's instructions, as plain text. */
  task?: string | undefined;
  /** The views that have a tab, where not all do. */
  tabs?: string[] | undefined;
}

/** Work as the browser keeps it. */
export interface Draft extends Work {
  id: string;
  /** The text with which it was opened. */
  original: string;
  originalTask?: string | undefined;
  saved: number;
}

const draftKey = "kermack.draft.";
const filesKey = "kermack.files.";
const mostDrafts = 30;

export function base64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return btoa(text);
}

/** `crypto.randomUUID` is missing on a plain http host, and in a frame of one. */
export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** Whether it holds anything that was typed here. */
export function isChanged(draft: Draft): boolean {
  return draft.model !== draft.original || draft.task !== draft.originalTask;
}

export function newDraft(work: Work): Draft {
  const model = work.model.replace(/^\uFEFF/, "").replace(/\r\n?|[\v\f\u0085\u2028\u2029]/g, "\n");
  return { ...work, model, id: newId(), original: model, originalTask: work.task, saved: Date.now() };
}

export function draftOf(offer: Offer): Draft {
  const file = `${offer.name}.csv`;
  const files = offer.data ? { [file]: base64(new TextEncoder().encode(offer.data)) } : {};
  return newDraft({ name: offer.name, model: offer.text, view: offer.data ? "fit" : "time", options: offer.data ? { "fit.file": file } : {}, files });
}

export function titleOf(text: string): string | undefined {
  return /^title\s+"?([^"\n]+)/m.exec(text)?.[1];
}

/** Storage may be full or forbidden. */
export function stored<T>(use: () => T): T | null {
  try {
    return use();
  } catch {
    return null;
  }
}

/** Newest first. Each has a key of its own, so that two tabs do not write over each other. */
export function drafts(): Draft[] {
  const keys = stored(() => Object.keys(localStorage).filter(key => key.startsWith(draftKey))) ?? [];
  return keys.flatMap(key => stored(() => {
    const draft = JSON.parse(localStorage.getItem(key) ?? "") as Draft;
    return { ...draft, files: JSON.parse(localStorage.getItem(filesKey + draft.id) ?? "{}") as Work["files"] };
  }) ?? []).toSorted((one, other) => other.saved - one.saved);
}

export function draftOfThisTab(): Draft | undefined {
  const id = stored(() => sessionStorage.getItem(draftKey));
  return drafts().find(draft => draft.id === id);
}

/** Says whether it could. */
export function save(draft: Draft): boolean {
  const write = () => stored(() => {
    localStorage.setItem(draftKey + draft.id, JSON.stringify({ ...draft, files: {}, saved: Date.now() }));
    sessionStorage.setItem(draftKey, draft.id);
    return true;
  });

  // Typing cannot be had again, and uploads can, so they give way.
  if (write()) return true;
  for (const each of drafts()) localStorage.removeItem(filesKey + each.id);
  return write() ?? false;
}

export function saveFiles(draft: Draft): void {
  stored(() => localStorage.removeItem(filesKey + draft.id));
  stored(() => localStorage.setItem(filesKey + draft.id, JSON.stringify(draft.files)));
}

/** Forgets the other drafts in which nothing was typed, copies, and the oldest. */
export function tidy(kept: Draft): void {
  const others = drafts().filter(draft => draft.id !== kept.id);
  const isFirstCopy = (draft: Draft) => [kept, ...others].find(each => each.model === draft.model && each.task === draft.task) === draft;
  const worth = new Set(others.filter(draft => isChanged(draft) && isFirstCopy(draft)).slice(0, mostDrafts));
  for (const draft of others.filter(each => !worth.has(each))) {
    localStorage.removeItem(draftKey + draft.id);
    localStorage.removeItem(filesKey + draft.id);
  }
}
