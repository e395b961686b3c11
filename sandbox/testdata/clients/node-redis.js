import assert from "node:assert/strict";
import { createCluster } from "redis";
import { host, keys, play, port, script } from "./rounds.js";

const client = createCluster({ rootNodes: [{ socket: { host, port } }] });
client.on("error", () => {}); // A command that is affected fails by itself.
await client.connect();

await play(async (n) => {
  await Promise.all(keys.map((i) => client.sAdd(`rounds:${i}`, n)));
  await client.multi().set("{pair}a", n).set("{pair}b", n).exec();
  assert.deepEqual(await client.mGet(["{pair}a", "{pair}b"]), [n, n]);
  await client.set("last", n);
  assert.equal(await client.eval(script, { keys: ["last"] }), n);
});
