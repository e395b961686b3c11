/// <reference lib="esnext.disposable" />
// shardlab-pack adds generated.d.ts.
import type { Access, Actions, Event, Reply, StartOptions, Status } from "./generated";
import type { Word } from "./words";

export type * from "./generated";
export type * from "./words";

/**
 * Starts a cluster on free ports, and gives it once it is ready. It lasts until `stop()` or the
 * end of this process, which it does not hold up.
 */
export function start(options?: StartOptions): Promise<Sandbox>;

/** A running cluster. */
export interface Sandbox extends Actions {
  /** The redis:// URL, with the login, of the endpoint or else the first node. */
  readonly url: string;
  /** The host:port of each node that it started with. */
  readonly addrs: string[];

  /** The whole sandbox at this moment. */
  status(): Promise<Status>;
  /** What a client needs now: the addresses, the login and the CA's file. */
  access(): Promise<Access>;
  /** The events whose `seq` is greater than `after`. */
  events(after?: number): Promise<Event[]>;
  /** Sends one node a command, past any partition. An error reply is given, not thrown. */
  command(node: Word, ...args: Word[]): Promise<Reply>;
  /** Tells what happened lately, and what keeps the cluster from being ready. */
  story(after?: number): Promise<string>;
  /** Resets the cluster and runs a test. If that throws, the events since the reset go to `console.error`. */
  test<T>(body: () => T | Promise<T>): Promise<T>;
  /** Removes the cluster. It rejects if `exec` would fail, as for an injection that never fired. */
  stop(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/** Something that the sandbox refused or failed to do. */
export class ShardlabError extends Error {
  /** The control API's, such as 400 for wrong usage and 504 for a timeout, unless it gave no answer. */
  readonly status: number | undefined;
  /** The lines that an action printed before it failed. */
  readonly output: string[];
}
