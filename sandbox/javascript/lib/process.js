// The process that runs a sandbox.
"use strict";

const { spawn } = require("node:child_process");
const { once } = require("node:events");
const path = require("node:path");
const { createInterface } = require("node:readline");
const { ShardlabError } = require("./error");

/** @import { Socket } from "node:net" */
/** @typedef {{ access: import("../types").Access, stop(): Promise<void> }} Process */

const onWindows = process.platform === "win32";
const program = path.join(__dirname, "..", "bin", onWindows ? "shardlab.exe" : "shardlab");

/**
 * Runs `shardlab exec` around a command that waits on a pipe from this process. The system closes
 * the pipe however this process ends, and exec then removes the sandbox.
 * @param {string[]} flags
 * @returns {Promise<Process>}
 */
async function launch(flags) {
  const child = spawn(program, ["exec", ...flags, "--", program, "binding", "hold"], {
    detached: !onWindows, // After Ctrl-C, a test's clean-up still has its cluster.
    windowsHide: true,
  });
  let complaints = "";
  child.stderr.setEncoding("utf8").on("data", (text) => (complaints += text));
  const ended = once(child, "close");
  const failure = () => new ShardlabError(complaints.trim() || `shardlab ended with ${child.signalCode ?? child.exitCode}`);

  const line = await Promise.race([once(createInterface(child.stdout), "line"), ended.then(() => undefined)]);
  if (!line) throw failure();
  if (complaints) console.error(complaints.trim()); // They are notices.
  complaints = "";

  const handles = [child, .../** @type {Socket[]} */ ([child.stdin, child.stdout, child.stderr])];
  for (const handle of handles) handle.unref();
  let stopped = false;
  return {
    access: JSON.parse(line[0]),
    async stop() {
      const first = !stopped;
      stopped = true;
      for (const handle of handles) handle.ref();
      child.stdin.destroy();
      await ended;
      if (first && child.exitCode !== 0) throw failure();
    },
  };
}

module.exports = { launch };
