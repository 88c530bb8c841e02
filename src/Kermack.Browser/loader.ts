// Stands in the place of the page's script, and runs that from its compressed file.
import { unpackedScript } from "./Workers/unpack";

try {
  await import(await unpackedScript(new URL("page.js", import.meta.url).href));
} catch (fault) {
  document.body.prepend("The workbench could not be loaded. Check the connection, and reload the page. It needs a browser from 2023 or later.");
  throw fault;
}
