import { Refusal, serverGone } from "../problem";
import { storeName } from "./messages";
import { Pool } from "./pool";
import type { Transport } from "./transport";

/** The engine in this browser. `version` is the folder that holds this version's files. */
export function site(version: string): Transport {
  const decoder = new TextDecoder();
  let isKept = false;

  // Not before the first result, whose files it would compete with. A page without HTTPS has no service worker, and works only online.
  function keepForOffline(): void {
    if (isKept || !("serviceWorker" in navigator)) return;
    isKept = true;
    navigator.serviceWorker.register("service-worker.js").catch(() => (isKept = false));
  }

  // The lock is held until the page closes. An embedded page may be refused it, and then has no cache to keep either.
  if ("locks" in navigator) {
    const name = storeName(new URL(".", location.href).href, version);
    navigator.locks.request(name, { mode: "shared" }, () => new Promise(() => undefined)).catch(() => undefined);
  }

  // Browsers withhold this from a page without HTTPS, such as one on a classroom's own network. Drafts only need names that differ.
  crypto.randomUUID ??= () => crypto.getRandomValues(new Uint32Array(5)).join("-") as ReturnType<Crypto["randomUUID"]>;

  const pool = new Pool(`${version}/engine.js`, keepForOffline);
  return {
    start: `${version}/start.json`,
    silence: {
      code: serverGone,
      message: "A part of the workbench could not be loaded. Your model is kept in this browser.",
      mend: "Check the connection, and reload the page. It needs a browser from 2023 or later.",
    },
    async json(route, question, signal, onProgress) {
      return decoder.decode((await pool.run({ route, body: JSON.stringify(question) }, signal, onProgress)).bytes);
    },
    async file(route, question, signal) {
      const { type, bytes, isRefusal } = await pool.run({ route, body: JSON.stringify(question) }, signal);
      if (isRefusal) throw Refusal.of(decoder.decode(bytes));
      return new Blob([bytes], { type });
    },
  };
}
