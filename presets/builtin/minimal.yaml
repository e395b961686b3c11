version: 1
title: Three primaries and no replicas
nodes: 3
replicas: 0
