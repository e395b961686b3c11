import assert from "node:assert/strict";
import { ClusterBatch, GlideClusterClient, Logger, Script } from "@valkey/valkey-glide";
import { host, keys, play, port, script } from "./rounds.js";

Logger.init("off");
const client = await GlideClusterClient.createClient({
  addresses: [{ host, port: Number(port) }],
  requestTimeout: 60_000,
  advancedConfiguration: { connectionTimeout: 60_000 },
});
const read = new Script(script);

await play(async (n) => {
  // As in the cluster tutorial: one MSET over many slots, which the client splits.
  const names = Array.from({ length: 100 }, (_, i) => `foo${i}`);
  await client.mset(Object.fromEntries(names.map((name) => [name, n])));
  assert.deepEqual(await client.mget(names), names.map(() => n));

  await client.exec(keys.reduce((batch, i) => batch.sadd(`rounds:${i}`, [n]), new ClusterBatch(false)), true);
  await client.exec(new ClusterBatch(true).set("{pair}a", n).set("{pair}b", n), true);
  assert.deepEqual(await client.mget(["{pair}a", "{pair}b"]), [n, n]);
  await client.set("last", n);
  assert.equal(await client.invokeScript(read, { keys: ["last"] }), n);
});
