package replication

import (
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/config"
	"github.com/shardlab/shardlab/node/internal/lineage"
)

// A real server tells of one earlier replication ID. A replica that announces
// this capability, which real servers ignore, is told of more: in these fields
// of INFO, and in an auxiliary field of its snapshot.
const (
	lineageCapability = "shardlab-lineage"
	ancestorsField    = "shardlab_ancestors"
	keepsAOFField     = "shardlab_aof"
	writesField       = "shardlab-writes"
)

// origin is what a replica has learnt of the node that it syncs with.
type origin struct {
	endpoint config.Endpoint
	line     lineage.Line
	// complete says that the line goes back as far as anybody remembers.
	complete bool
	// relay is set if it is a replica itself.
	relay bool
	// forgetful is set if it is known to have no AOF.
	forgetful bool
}

// parseOrigin reads the reply to INFO replication, which may be an error.
func parseOrigin(endpoint config.Endpoint, info string) *origin {
	fields := map[string]string{}
	for line := range strings.Lines(info) {
		if name, value, ok := strings.Cut(strings.TrimSpace(line), ":"); ok {
			fields[name] = value
		}
	}
	o := &origin{
		endpoint: endpoint, line: lineage.Line{{ID: fields["master_replid"]}},
		relay: fields["role"] == "slave", forgetful: fields[keepsAOFField] == "0",
	}
	text, told := fields[ancestorsField]
	if ancestors, ok := lineage.ParseLine(text); told && ok {
		o.line, o.complete = append(o.line, ancestors...), true
	} else if next, _ := strconv.ParseInt(fields["second_repl_offset"], 10, 64); next > 0 && lineage.ValidID(fields["master_replid2"]) {
		o.line = append(o.line, lineage.Branch{ID: fields["master_replid2"], End: next - 1})
	}
	return o
}

// confirm takes in the answer to PSYNC. If the ID has changed since INFO, the past may have too.
func (o *origin) confirm(current lineage.Branch) {
	if o.line[0].ID != current.ID {
		o.line, o.complete = o.line[:1], false
	}
	o.line[0] = current
}
