version: 1
title: The cluster tutorial's six nodes, on ports 7000-7005
nodes: 6
replicas: 1
port: 7000
node-timeout: 5s
