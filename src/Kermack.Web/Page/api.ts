import { type Problem, Refusal } from "./problem";
import { server } from "./transport/server";
import { site } from "./transport/site";
import type { Progress } from "./transport/transport";

export * from "./problem";
export type * from "./reading";
export type * from "./result";
export type { Progress };

export interface Offer { name: string; text: string; data: string | null }

export interface Start { examples: Offer[]; opened?: Offer; keywords: string[]; functions: string[]; greek: string[] }

// The site's builder adds this tag to the page.
const version = document.querySelector<HTMLMetaElement>("meta[name=kermack-site]")?.content;
const transport = version ? site(version) : server;

/** Whether the engine runs in this browser, so that a link opens with nothing installed. */
export const isSite = transport !== server;

/** What went wrong with a request. One that fails without a refusal has not reached the engine. */
export function problemsOf(failure: unknown): Problem[] {
  return failure instanceof Refusal ? failure.problems : [transport.silence];
}

export async function askForStart(): Promise<Start> {
  return (await fetch(transport.start)).json() as Promise<Start>;
}

export async function ask<T>(route: string, question: object, signal: AbortSignal, onProgress?: (progress: Progress) => void): Promise<T> {
  const reply = JSON.parse(await transport.json(route, question, signal, onProgress)) as T & { errors?: Problem[] };
  if (reply.errors) throw new Refusal(reply.errors);
  return reply;
}

export function askForFile(route: string, question: object, signal: AbortSignal): Promise<Blob> {
  return transport.file(route, question, signal);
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
