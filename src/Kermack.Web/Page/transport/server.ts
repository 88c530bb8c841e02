import { Refusal, serverGone } from "../problem";
import type { Progress, Transport } from "./transport";

function post(route: string, question: object, signal: AbortSignal): Promise<Response> {
  const headers = { "Content-Type": "application/json", Accept: "application/x-ndjson" };
  return fetch(`api/${route}`, { method: "POST", headers, body: JSON.stringify(question), signal });
}

/** The engine in `kermack serve`. */
export const server: Transport = {
  start: "api/start",
  silence: { code: serverGone, message: "The server does not answer. Your model is kept in this browser.", mend: "Start it again with: kermack serve" },

  // Lines of progress may come before the reply.
  async json(route, question, signal, onProgress) {
    const reader = (await post(route, question, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
    async function next(rest: string, last: string): Promise<string> {
      const chunk = await reader?.read();
      if (chunk?.value === undefined) return last;
      const lines = (rest + chunk.value).split("\n");
      const whole = lines.at(-2) ?? last;
      if (whole.startsWith('{"progress"')) onProgress?.((JSON.parse(whole) as { progress: Progress }).progress);
      return next(lines.at(-1) ?? "", whole);
    }

    return next("", "");
  },

  async file(route, question, signal) {
    const response = await post(route, question, signal);
    if (!response.ok) throw Refusal.of(await response.text());
    return response.blob();
  },
};
