// Only compiled: what a TypeScript user may write, and what they may not.
import { start, type NodeStatus } from "shardlab";

await using lab = await start({ nodes: 6, nodeTimeout: "1s", set: { maxmemory: "64mb" } });
export const lines: string[] = await lab.kill("key:foo", 2, { noWait: true });
export const nodes: NodeStatus[] = (await lab.status()).nodes;
export const slot: number = (await lab.key("foo", { json: true })).slot;
await lab.inject("lose-reply", { command: ["INCR"], times: 2 });
await lab.wait();

// @ts-expect-error: there is no such option.
await lab.kill("key:foo", { force: true });
// @ts-expect-error: a time needs its unit.
await lab.wait({ timeout: 10 });
// @ts-expect-error: there is no such field.
(await lab.status()).redy;
