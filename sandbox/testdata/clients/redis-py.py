"""The workload for Debian's python3-redis. See clients_test.go for what a round is."""
import sys

from redis.cluster import RedisCluster

host, port = sys.argv[1].split(":")


def connect():
    return RedisCluster(host=host, port=int(port), decode_responses=True)


def play(client, n):
    pipeline = client.pipeline()
    for i in range(12):
        pipeline.sadd(f"rounds:{i}", n)
    pipeline.execute()
    client.mset({"{pair}a": n, "{pair}b": n})  # This version has no transactions in a cluster.
    assert client.mget("{pair}a", "{pair}b") == [n, n]
    client.set("last", n)
    assert client.eval("return redis.call('GET', KEYS[1])", 1, "last") == n


client = connect()
for line in sys.stdin:
    try:
        play(client, line.strip())
        print("ok", flush=True)
    except Exception as error:
        print(repr(error), flush=True)
        # Version 4.3 cannot refresh its map once a node is gone: a pipeline never tries,
        # and any other command fails to copy its own settings. Applications start anew.
        client = connect()
