version: 1
title: Six nodes that have not met, for you to form
nodes: 6
replicas: 1
unformed: true
