// What becomes of a sandbox whose runner never stops it.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

const script = `
  require("shardlab").start().then((lab) => lab.access()).then((access) => {
    console.log(JSON.stringify(access));
    process.stdin.resume();
  });`;

const endings = {
  "is killed": [(runner) => runner.kill("SIGKILL"), [null, "SIGKILL"]],
  "forgets to stop": [(runner) => runner.stdin.end(), [0, null]],
};

for (const [name, [end, exit]] of Object.entries(endings)) {
  test(`a runner that ${name} leaves no sandbox`, { timeout: 60_000 }, async (t) => {
    const runner = spawn(process.execPath, ["-e", script], { stdio: ["pipe", "pipe", "inherit"], signal: t.signal });
    const { dir, addrs } = JSON.parse((await once(createInterface(runner.stdout), "line"))[0]);
    assert.ok(existsSync(dir));

    end(runner);

    assert.deepEqual(await once(runner, "exit"), exit);
    while (existsSync(dir)) await setTimeout(10, undefined, { signal: t.signal });
    const [host, port] = addrs[0].split(":");
    await assert.rejects(once(connect(port, host), "connect"), { code: "ECONNREFUSED" });
  });
}
