// The methods, with a real client.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { after, test } from "node:test";
import { Cluster } from "ioredis";
import { ShardlabError, start } from "shardlab";

const lab = await start({ nodes: 6 });
after(() => lab.stop());

function connect(t) {
  const client = new Cluster([lab.url]);
  t.after(() => client.disconnect());
  return client;
}

test("a client outlives its primary", (t) => lab.test(async () => {
  const client = connect(t);
  await client.set("foo", "before");
  const place = await lab.key("foo", { json: true });

  assert.deepEqual(await lab.kill("key:foo"), [`${place.primary} is down`]);
  await lab.wait();

  assert.equal((await lab.status()).ready, true);
  assert.equal((await lab.events()).findLast((event) => event.kind === "promoted").node, place.replicas[0]);
  assert.equal(await client.set("foo", "after"), "OK");
}));

test("inject aims at commands", (t) => lab.test(async () => {
  const client = connect(t);
  assert.equal(await client.get("foo"), null);
  await lab.inject("error", "ERR -not today", { command: ["INCR", "SET"], key: "a,*", times: 2 });
  await client.set("other", 1);
  await assert.rejects(client.set("a,b", 1), /-not today/);
  await assert.rejects(client.incr("a,b"), /-not today/);
  assert.equal(await client.incr("a,b"), 1);
}));

test("values become words", () => lab.test(async () => {
  await lab.reshard({ slots: [5, "7-8"], to: 3, hold: false, count: undefined, timeout: "1m" });
  await lab.addNode({ replicaOf: 1 });
  await lab.partition([1, 4]);
  const { nodes, faults } = await lab.status();
  assert.deepEqual(nodes[2].slots.slice(0, 2), [[5, 5], [7, 8]]);
  assert.equal(nodes[6].replica_of, nodes[0].port);
  assert.deepEqual(faults[0].groups[0], [nodes[0].port, nodes[3].port]);
  assert.equal((await lab.key("-dash", { json: true })).key, "-dash");
  assert.deepEqual(await lab.command(2, "ECHO", 5), { type: "string", text: "5" });
}));

test("errors name their cause", () => lab.test(async () => {
  await assert.rejects(lab.kill(), { name: "ShardlabError", status: 400, message: /kill needs NODE/ });
  await assert.rejects(lab.wait("promoted", { timeout: "10ms" }), { status: 504, message: /no promoted event/ });
  await assert.rejects(lab.heal({ noWiat: true }), /unknown flag: --no-wiat/);
  await assert.rejects(lab.revive(undefined), { name: "TypeError", message: /not undefined/ });
}));

test("a failing test shows its own events", async (t) => {
  await lab.test(() => lab.pause(6));
  const shown = t.mock.method(console, "error", () => {});
  const failure = new Error("as planned");
  await assert.rejects(lab.test(() => lab.kill(5).then(() => Promise.reject(failure))), (error) => error === failure);
  const [story] = shown.mock.calls[0].arguments;
  assert.match(story, /^\d\d:\d\d:\d\d\.\d{3} {2}stopped /m);
  assert.doesNotMatch(story, /pause/);
});

test("every verb that breaks or mends is a method", () => {
  const group = execSync("shardlab --help", { encoding: "utf8" }).split("Break and mend:")[1].split("\n\n")[0];
  const methods = group.match(/(?<=^ {2})\S+/gm).map((verb) => verb.replace(/-(.)/g, (_, letter) => letter.toUpperCase()));
  assert.ok(methods.includes("inject"));
  assert.deepEqual(methods.filter((name) => typeof lab[name] !== "function"), []);
});

test("start takes the flags of exec", async () => {
  const small = await start({ nodes: 3, replicas: 0, nodeTimeout: "5s", set: { maxmemory: "64mb" } });
  assert.equal(small.addrs.length, 3);
  assert.equal((await small.status()).node_timeout_ms, 5000);
  assert.equal((await small.command(1, "CONFIG", "GET", "maxmemory")).items[1].text, String(64 << 20));
  await small[Symbol.asyncDispose]();
  await small.stop();
  await assert.rejects(small.status(), /not running/);
});

test("each test has the data and the speed of the start", async (t) => {
  writeFileSync("seed.txt", "SET foo bar\n");
  const seeded = await start({ import: "seed.txt", speed: 2 });
  t.after(() => seeded.stop());
  await seeded.command("key:foo", "DEL", "foo");
  await seeded.test(async () => {
    assert.deepEqual((await seeded.keys({ json: true })).map(({ key }) => key), ["foo"]);
    assert.equal((await seeded.status()).clock.speed, 2);
  });
});

test("start and stop say what failed", async () => {
  await assert.rejects(start({ links: "sideways" }), (error) => error instanceof ShardlabError && /sideways/.test(error.message));
  const idle = await start();
  await idle.inject("hang");
  await assert.rejects(idle.stop(), /never fired/);
});
