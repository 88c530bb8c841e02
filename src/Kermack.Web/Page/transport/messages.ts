// What the page and the site's workers say to each other.

export interface Question { route: string; body: string }

export interface Reply { kind: "reply"; type: string; bytes: Uint8Array<ArrayBuffer>; isRefusal: boolean }

/** After "unreachable" or "crashed" a worker is of no more use. */
export type Message =
  | { kind: "ready" }
  | { kind: "progress"; json: string }
  | Reply
  | { kind: "unreachable" }
  | { kind: "crashed"; cause: string };

/** Names a version's cache, and the lock by which an open page keeps that cache. Sites in other folders of the host have their own. */
export function storeName(site: string, version: string): string {
  return `kermack ${site} ${version}`;
}
