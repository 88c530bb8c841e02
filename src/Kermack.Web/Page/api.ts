export type * from "./reading";
export type * from "./result";

export interface Problem {
  code: string;
  message: string;
  mend: string | null;
  options?: string[];
  file?: string;
  line?: number;
  column?: number;
  length?: number;
}

export interface Offer { name: string; text: string; data: string | null }

export interface Start { examples: Offer[]; opened?: Offer; keywords: string[]; functions: string[]; greek: string[] }

export interface Progress { stage: string; share: number | null }

export class Refusal extends Error {
  constructor(readonly problems: Problem[]) {
    super(problems[0]?.message);
  }
}

export const serverGone = "K809";

/** What went wrong with a request. One that fails without a refusal has not reached the server. */
export function problemsOf(failure: unknown): Problem[] {
  return failure instanceof Refusal ? failure.problems : [{
    code: serverGone,
    message: "The server does not answer. Your model is kept in this browser.",
    mend: "Start it again with: kermack serve",
  }];
}

function post(route: string, question: object, signal: AbortSignal): Promise<Response> {
  const headers = { "Content-Type": "application/json", Accept: "application/x-ndjson" };
  return fetch(`api/${route}`, { method: "POST", headers, body: JSON.stringify(question), signal });
}

/** Lines of progress may come before the reply. */
export async function ask<T>(route: string, question: object, signal: AbortSignal, onProgress?: (progress: Progress) => void): Promise<T> {
  const reader = (await post(route, question, signal)).body?.pipeThrough(new TextDecoderStream()).getReader();
  async function next(rest: string, last: string): Promise<string> {
    const chunk = await reader?.read();
    if (chunk?.value === undefined) return last;
    const lines = (rest + chunk.value).split("\n");
    const whole = lines.at(-2) ?? last;
    if (whole.startsWith('{"progress"')) onProgress?.((JSON.parse(whole) as { progress: Progress }).progress);
    return next(lines.at(-1) ?? "", whole);
  }

  const reply = JSON.parse(await next("", "")) as T & { errors?: Problem[] };
  if (reply.errors) throw new Refusal(reply.errors);
  return reply;
}

export async function askForFile(route: string, question: object, signal: AbortSignal): Promise<Blob> {
  const response = await post(route, question, signal);
  if (!response.ok) throw new Refusal(((await response.json()) as { errors: Problem[] }).errors);
  return response.blob();
}

const patience = 80;

/**
 * Keeps one request in flight, and cancels it when a newer one is wanted. A young request gets a moment to finish first:
 * a slider moves at every frame, and cancelling each time would draw nothing until it rests.
 */
export class Latest {
  private running: { stop: AbortController; since: number } | null = null;
  private waiting: ((signal: AbortSignal) => Promise<void>) | null = null;
  private timer = 0;

  get hasNewer(): boolean {
    return this.waiting !== null;
  }

  run(task: (signal: AbortSignal) => Promise<void>): void {
    this.waiting = task;
    clearTimeout(this.timer);
    const left = this.running ? this.running.since + patience - performance.now() : 0;
    if (left > 0) this.timer = window.setTimeout(() => void this.advance(), left);
    else void this.advance();
  }

  cancel(): void {
    this.waiting = null;
    void this.advance();
  }

  private async advance(): Promise<void> {
    const task = this.waiting;
    clearTimeout(this.timer);
    this.running?.stop.abort();
    this.running = this.waiting = null;
    if (!task) return;
    const own = this.running = { stop: new AbortController(), since: performance.now() };
    try {
      await task(own.stop.signal);
    } finally {
      if (this.running === own) void this.advance();
    }
  }
}
