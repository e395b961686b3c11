import assert from "node:assert/strict";
import { Cluster } from "ioredis";
import { host, keys, play, port, script } from "./rounds.js";

const client = new Cluster([{ host, port }], { slotsRefreshTimeout: 60_000 });
client.on("error", () => {}); // A command that is affected fails by itself.

await play(async (n) => {
  await Promise.all(keys.map((i) => client.sadd(`rounds:${i}`, n)));
  await client.multi().set("{pair}a", n).set("{pair}b", n).exec();
  assert.deepEqual(await client.mget("{pair}a", "{pair}b"), [n, n]);
  await client.set("last", n);
  assert.equal(await client.eval(script, 1, "last"), n);
});
