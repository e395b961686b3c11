"""The job that explore_test.go explores: one write and one read, with the library's defaults."""
import sys

from redis.cluster import RedisCluster

host, port = sys.argv[1].split(":")
client = RedisCluster(host=host, port=int(port))
client.incr("done")
client.get("done")
