// The job that explore_test.go explores: one write and one read, by a library with its defaults.
const [library, addr = ""] = process.argv.slice(2);
const [host = "", digits] = addr.split(":");
const port = Number(digits);

const client =
  library === "ioredis"
    ? new (await import("ioredis")).Cluster([{ host, port }])
    : (await import("redis")).createCluster({ rootNodes: [{ socket: { host, port } }] });
client.on("error", () => {}); // A command that is affected fails by itself.
if (library !== "ioredis") await client.connect();
await client.incr("done");
await client.get("done");
process.exit(0);
