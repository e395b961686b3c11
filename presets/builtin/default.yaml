version: 1
title: Three primaries with a replica each, as create-cluster makes them
nodes: 6
replicas: 1
port: 30001
node-timeout: 2s
