/** @import { Calls } from "./types.js" */

/** The server no longer keeps the match that was asked about. */
export class GoneError extends Error {}

/**
 * Calls the server. The page's own address holds the token, so a relative one does too.
 * @template {keyof Calls} Name
 * @param {Name} name
 * @param {Calls[Name][0]} question
 * @param {AbortSignal} [signal] Aborting also stops the server's work.
 * @returns {Promise<Calls[Name][1]>}
 */
export async function call(name, question, signal) {
  const [body, headers] = [JSON.stringify(question), { "Content-Type": "application/json" }];
  const response = await fetch(`api/${name}`, { method: "POST", body, headers, signal }).catch(
    () => {
      signal?.throwIfAborted();
      throw new Error("the editor's server does not answer; your work is kept in this browser");
    },
  );
  if (response.ok) return response.json();
  throw new (response.status === 410 ? GoneError : Error)(await response.text());
}

/** A task of which only the latest start counts. */
export class Latest {
  #controller = new AbortController();

  /** Aborts the task, and gives the signal for its next start. */
  restart() {
    this.#controller.abort();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }

  get signal() {
    return this.#controller.signal;
  }
}

/**
 * Waits for the typing to pause.
 * @param {AbortSignal} signal
 */
export async function pause(signal) {
  await new Promise((resolve) => setTimeout(resolve, 100));
  signal.throwIfAborted();
}
