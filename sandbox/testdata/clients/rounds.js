// The shared half of each Node workload. See clients_test.go for what a round is.
import { createInterface } from "node:readline";

export const [host, port] = process.argv[2].split(":");
export const keys = Array.from({ length: 12 }, (_, i) => i);
export const script = "return redis.call('GET', KEYS[1])";

// play runs a round for each number on standard input, and says how it went.
export async function play(round) {
  for await (const n of createInterface({ input: process.stdin })) {
    try {
      await round(n);
      console.log("ok");
    } catch (error) {
      console.log(String(error).replaceAll("\n", " "));
    }
  }
  process.exit(0);
}
