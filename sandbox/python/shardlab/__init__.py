"""A whole Valkey/Redis cluster in one process, to test against.

    with shardlab.start(nodes=6) as lab:
        client = RedisCluster.from_url(lab.url)
        lab.kill("key:foo")
        lab.wait()

Under pytest, the fixture `shardlab` is such a cluster.
"""

# shardlab-pack adds the modules _actions, _options and types.
from ._errors import ShardlabError
from ._options import start
from ._sandbox import Sandbox

__all__ = ["Sandbox", "ShardlabError", "start"]
