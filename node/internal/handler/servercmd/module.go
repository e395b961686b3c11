package servercmd

import (
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// A node is a server in which no module has been loaded, and none can be.

func listModules(c *engine.Call) error {
	c.Reply.Array(0)
	return nil
}

func loadModule(c *engine.Call) error {
	c.Logf(config.LogWarning, "Module %.200s failed to load: shardlab does not support modules", c.Args[2])
	return resp.Error("ERR Error loading the extension. Please check the server logs.")
}

func unloadModule(*engine.Call) error {
	return resp.Error("ERR Error unloading module: no such module with that name")
}
