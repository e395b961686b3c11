"use strict";

const http = require("node:http");
const { text } = require("node:stream/consumers");
// shardlab-pack adds actions.js.
const { Actions, repeatedAtStart } = require("./actions");
const { ShardlabError } = require("./error");
const { launch } = require("./process");
const { flags, split, word } = require("./words");

/** @import * as api from "../types" */

const recentEvents = 60;
// A plain reset would drop what the option import has loaded, so that is saved under this name.
const imported = "imported-at-start";

/** @implements {api.Sandbox} */
class Sandbox extends Actions {
  #process;
  #options;

  /**
   * @param {import("./process").Process} process
   * @param {api.StartOptions} options
   */
  constructor(process, options) {
    super((verb, args, repeated) => this.#act(verb, args, repeated));
    this.#process = process;
    this.#options = options;
    this.url = process.access.url;
    this.addrs = process.access.addrs;
  }

  /** @returns {Promise<api.Status>} */
  async status() {
    return JSON.parse(await this.#request("/v1/status"));
  }

  /** @returns {Promise<api.Access>} */
  async access() {
    return JSON.parse(await this.#request("/v1/access"));
  }

  /** @returns {Promise<api.Event[]>} */
  async events(after = 0) {
    const lines = (await this.#request(`/v1/events?after=${after}`)).split("\n");
    return lines.filter(Boolean).map((line) => JSON.parse(line));
  }

  /** @type {api.Sandbox["command"]} */
  async command(node, ...args) {
    return JSON.parse(await this.#request("/v1/commands", { node: word(node), args: args.map(word) }));
  }

  async story(after = 0) {
    const lines = (await this.events(after))
      .filter((event) => event.kind !== "met") // Meetings are many, and rarely what went wrong.
      .slice(-recentEvents)
      .map((event) => `${clock(new Date(event.time))}  ${event.kind.padEnd(18)}  ${event.text}`);
    const status = await this.status();
    if (!status.ready) lines.push(`it is not ready: ${status.not_ready}`);
    return lines.join("\n") || "there were none";
  }

  /**
   * @template T
   * @param {() => T | Promise<T>} body
   */
  async test(body) {
    await (this.#options.import ? this.reset(imported) : this.reset());
    if (this.#options.speed) await this.clock("speed", this.#options.speed);
    const { last_event: lastEvent } = await this.status();
    try {
      return await body();
    } catch (error) {
      // The error stays as it is, for the runner to show its own way.
      console.error(`shardlab's recent events:\n${await this.story(lastEvent).catch(String)}`);
      throw error;
    }
  }

  stop() {
    return this.#process.stop();
  }

  [Symbol.asyncDispose]() {
    return this.stop();
  }

  /**
   * @param {string} verb
   * @param {unknown[]} args
   * @param {string[]} repeated
   */
  async #act(verb, args, repeated) {
    const { flags, words } = split(args, repeated);
    const { output } = JSON.parse(await this.#request("/v1/actions", { args: [verb, ...flags, "--", ...words] }));
    return flags.includes("--json") ? JSON.parse(output.at(-1) ?? "null") : output;
  }

  /**
   * Unlike fetch, node:http waits as long as an action takes. With no agent it takes no proxy.
   * @param {string} route
   * @param {object} [body]
   */
  async #request(route, body) {
    const { api, token } = this.#process.access;
    const options = { method: body ? "POST" : "GET", headers: { Authorization: `Bearer ${token}` }, agent: false };
    let response, answer;
    try {
      response = await /** @type {Promise<http.IncomingMessage>} */ (
        new Promise((resolve, reject) => http.request(api + route, options, resolve).on("error", reject).end(JSON.stringify(body)))
      );
      answer = await text(response);
    } catch (cause) {
      throw new ShardlabError(`the sandbox is not running: ${cause}`, { cause });
    }
    if (response.statusCode === 200) return answer;
    const { error, output } = JSON.parse(answer);
    throw new ShardlabError(error, { status: response.statusCode, output });
  }
}

/** @param {Date} time */
const clock = (time) => `${time.toTimeString().slice(0, 8)}.${String(time.getMilliseconds()).padStart(3, "0")}`;

/** @type {typeof api.start} */
async function start(options = {}) {
  const sandbox = new Sandbox(await launch(flags(options, repeatedAtStart)), { ...options });
  if (options.import) await sandbox.save(imported);
  return sandbox;
}

module.exports = { start };
