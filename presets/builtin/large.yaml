version: 1
title: Fifty primaries with a replica each
nodes: 100
replicas: 1
node-timeout: 15s
