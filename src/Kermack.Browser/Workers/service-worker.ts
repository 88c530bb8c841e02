// Keeps the site for use offline. All files but index.html lie in a folder that is named after their contents, so versions cannot mix.
import { storeName } from "../../Kermack.Web/Page/transport/messages";
import { fetchLasting } from "./lasting";

declare const self: ServiceWorkerGlobalScope;

/** The site's builder fills this in. The files are those in the version's folder. */
declare const release: { version: string; files: string[]; page: string };

const { scope } = self.registration, own = storeName(scope, release.version), anyVersion = storeName(scope, "");

/** How long a network that neither answers nor fails may keep the page from opening. */
const patience = 3000;

/** Unless every file is stored, this worker never takes over. */
async function install(): Promise<void> {
  const cache = await caches.open(own);
  await Promise.all(release.files.map(file => `${release.version}/${file}`).map(async path => cache.put(path, await fetchLasting(path))));
  await self.skipWaiting();
}

/** A page of an earlier version that is still open holds a lock, since it may yet need its files. */
async function forgetUnused(): Promise<void> {
  const [names, { held = [] }] = await Promise.all([caches.keys(), navigator.locks.query()]);

  // A later version may be filling its cache at this moment.
  if (self.registration.installing || self.registration.waiting) return;
  const unused = names.filter(name => name.startsWith(anyVersion) && name !== own && !held.some(lock => lock.name === name));
  await Promise.all(unused.map(name => caches.delete(name)));
}

/** The host's page comes first, so that a new version shows at the next visit. */
async function page(request: Request): Promise<Response> {
  const fresh = await Promise.race([
    fetch(request, { cache: "no-cache" }).catch(() => null),
    new Promise<null>(resolve => setTimeout(resolve, patience, null)),
  ]);
  return fresh && fresh.status < 400 ? fresh : new Response(release.page, { headers: { "Content-Type": "text/html; charset=utf-8" } });
}

self.addEventListener("install", event => event.waitUntil(install()));
self.addEventListener("activate", event => event.waitUntil(self.clients.claim().then(forgetUnused)));

// Whatever else lies in the site's folder is left to the browser.
self.addEventListener("fetch", event => {
  const { request } = event, { origin, pathname } = new URL(request.url), url = origin + pathname;
  if (request.method !== "GET" || !url.startsWith(scope)) return;
  const path = url.slice(scope.length);
  if (path === "" || path === "index.html") {
    event.respondWith(page(request));
    event.waitUntil(forgetUnused());
  } else if (/^v-[0-9a-f]{12}\//.test(path)) {
    event.respondWith(caches.match(url, { ignoreVary: true }).then(kept => kept ?? fetch(request)));
  }
});
