package node

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// withDefaults fills in the real machine wherever env names nothing else.
func (env Env) withDefaults(cfg *config.Config) (_ Env, closeLog func(), err error) {
	if env.ProtocolClock == nil {
		env.ProtocolClock = host.SystemClock{}
	}
	if env.KeyClock == nil {
		env.KeyClock = host.SystemClock{}
	}
	if env.Network == nil {
		env.Network = host.TCP{}
	}
	if env.Random == nil {
		env.Random = rand.NewPCG(rand.Uint64(), rand.Uint64())
	}
	if env.OnEvent == nil {
		env.OnEvent = func(event.Event) {}
	}
	if env.OnChange == nil {
		env.OnChange = func() {}
	}
	if env.RealPace == nil {
		env.RealPace = func() bool { return false }
	}
	if env.Disk == nil {
		if env.Disk, err = openDir(cfg.Dir); err != nil {
			return env, nil, err
		}
	}
	if env.Log != nil || cfg.LogFile == "" {
		return env, func() {}, nil
	}
	log, err := openLog(env.Disk, cfg.LogFile)
	if err != nil {
		return env, nil, fmt.Errorf("cannot open the log: %w", err)
	}
	env.Log = log
	return env, func() { _ = log.Close() }, nil
}

func openDir(name string) (host.Disk, error) {
	dir, err := filepath.Abs(name)
	if err == nil {
		_, err = os.Stat(dir)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot use the directory %s: %w", name, err)
	}
	return host.Dir(dir), nil
}

func openLog(disk host.Disk, name string) (host.File, error) {
	disk, name = process.Locate(disk, name)
	return disk.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_APPEND)
}

func (env Env) world(cfg *config.Config) process.World {
	return process.World{
		Config: cfg, ProtocolClock: env.ProtocolClock, KeyClock: env.KeyClock,
		Network: env.Network, Disk: env.Disk, Random: process.NewRandom(env.Random),
		Log: env.Log, OnEvent: env.OnEvent, OnChange: env.OnChange,
	}
}
