"""The methods, through the fixture and with a real client."""

import re
import subprocess
from datetime import timedelta
from importlib import metadata

import pytest
from redis.cluster import RedisCluster
from redis.exceptions import ResponseError
from shardlab import Sandbox, ShardlabError, start
from shardlab.types import NodeStatus, Status


def test_failover(shardlab):
    client = RedisCluster.from_url(shardlab.url)
    client.set("foo", "before")
    place = shardlab.key("foo", json=True)

    assert shardlab.kill("key:foo") == [f"{place['primary']} is down"]
    shardlab.wait()

    assert shardlab.status()["ready"]
    assert [e["node"] for e in shardlab.events() if e["kind"] == "promoted"][-1:] == place["replicas"]
    assert RedisCluster.from_url(shardlab.url).set("foo", "after")


@pytest.mark.parametrize("turn", [1, 2])
def test_each_test_starts_afresh(shardlab, turn):
    client = RedisCluster.from_url(shardlab.url)
    assert client.incr("turns") == 1
    assert [node["state"] for node in shardlab.status()["nodes"]] == ["running"] * 6
    shardlab.kill(6)


def test_inject(shardlab):
    client = RedisCluster.from_url(shardlab.url)
    shardlab.inject("error", "ERR -not today", command=["INCRBY", "SET"], key="a,*", times=2)
    client.set("other", 1)
    for call in client.set, client.incrby:
        with pytest.raises(ResponseError, match="-not today"):
            call("a,b", 1)
    assert client.incrby("a,b", 1) == 1


def test_values_become_words(shardlab, tmp_path):
    ports = [node["port"] for node in shardlab.status()["nodes"]]
    shardlab.reshard(from_=1, to=2, count=1, hold=False, timeout=timedelta(minutes=1))
    assert shardlab.key("-dash", json=True)["key"] == "-dash"
    shardlab.reshard(slots=[5, "7-8"], to=3)
    assert shardlab.status()["nodes"][2]["slots"][:2] == [[5, 5], [7, 8]]
    shardlab.export(tmp_path / "out")
    assert (tmp_path / "out" / str(ports[0]) / "valkey.conf").exists()
    shardlab.partition([1, 4])
    assert shardlab.status()["faults"][0]["groups"][0] == [ports[0], ports[3]]
    assert shardlab.command(2, "ECHO", 5) == {"type": "string", "text": "5"}


def test_errors_name_their_cause(shardlab):
    with pytest.raises(ShardlabError, match="kill needs NODE") as usage:
        shardlab.kill()
    with pytest.raises(ShardlabError, match="no promoted event") as timeout:
        shardlab.wait("promoted", timeout="10ms")
    assert (usage.value.status, timeout.value.status) == (400, 504)
    with pytest.raises(TypeError, match="not None"):
        shardlab.revive(None)


def test_the_types_are_those_of_the_json(shardlab):
    status = shardlab.status()
    for value, kind in (status, Status), (status["nodes"][0], NodeStatus):
        assert kind.__required_keys__ <= value.keys() <= kind.__required_keys__ | kind.__optional_keys__


def test_every_verb_that_breaks_or_mends_is_a_method():
    help_text = subprocess.check_output(["shardlab", "--help"], text=True)
    verbs = re.findall(r"^  (\S+)", help_text.split("Break and mend:")[1].split("\n\n")[0], re.MULTILINE)
    assert "inject" in verbs
    assert [verb for verb in verbs if not hasattr(Sandbox, verb.replace("-", "_"))] == []


def test_start_takes_the_flags_of_exec():
    with start(nodes=3, replicas=0, password="a secret", set={"maxmemory": "64mb"}, zones=["a", "b"]) as lab:
        assert len(lab.addrs) == 3
        assert RedisCluster.from_url(lab.url).set("foo", "bar")
        assert lab.command(1, "CONFIG", "GET", "maxmemory")["items"][1]["text"] == str(64 << 20)
        assert {node["zone"] for node in lab.status()["nodes"]} == {"a", "b"}
    lab.stop()
    with pytest.raises(ShardlabError, match="not running"):
        lab.status()


def test_start_and_stop_say_what_failed():
    with pytest.raises(ShardlabError, match="sideways"):
        start(links="sideways")
    with pytest.raises(ShardlabError, match="never fired"), start() as lab:
        lab.inject("hang")


def test_the_command_passes_on_exit_codes():
    assert subprocess.call(["shardlab", "exec", "--", "sh", "-c", "shardlab wait && exit 7"]) == 7


def test_it_has_no_dependencies():
    assert metadata.requires("shardlab") is None
