package config

import (
	"fmt"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// DatabaseCount is how many databases the node has.
func (c *Config) DatabaseCount() int {
	switch {
	case !c.ClusterEnabled:
		return c.Databases
	case c.Flavor.Has(flavor.ClusterDatabases):
		return c.ClusterDatabases
	}
	return 1
}

// HasDatabase reports whether the node has a database of that number.
func (c *Config) HasDatabase(number int) bool { return 0 <= number && number < c.DatabaseCount() }

// LackingDatabase names a database that the node lacks, and says how to get it.
func (c *Config) LackingDatabase(number int64) error {
	lacking := fmt.Sprintf("database %d, and there is only database 0", number)
	if count := c.DatabaseCount(); count > 1 {
		lacking = fmt.Sprintf("database %d, and there are only databases 0 to %d", number, count-1)
	}
	switch {
	case number < 0 || number >= maxInt:
		return fmt.Errorf("database %d, which no server has", number)
	case !c.ClusterEnabled:
		return fmt.Errorf("%s: set databases to %d or more", lacking, number+1)
	case c.Flavor.Has(flavor.ClusterDatabases):
		return fmt.Errorf("%s: set cluster-databases to %d or more", lacking, number+1)
	}
	having := flavor.Where(func(f flavor.Flavor) bool { return f.Has(flavor.ClusterDatabases) })
	return fmt.Errorf("%s: %s, and set cluster-databases to %d or more", lacking, having.Advice(), number+1)
}
