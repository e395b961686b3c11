package replication

import (
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// A real server tells of one earlier replication ID. A replica that announces
// this capability, which real servers ignore, is told more: at the end of the
// answer to PSYNC, in a field of INFO, and in an auxiliary field of its snapshot.
const (
	lineageCapability = "shardlab-lineage"
	ancestorsMark     = " ancestors:"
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
	if next, _ := strconv.ParseInt(fields["second_repl_offset"], 10, 64); next > 0 && lineage.ValidID(fields["master_replid2"]) {
		o.line = append(o.line, lineage.Branch{ID: fields["master_replid2"], End: next - 1})
	}
	return o
}

// ancestorsFor returns the end of the answer to a replica's PSYNC.
func (r *Replication) ancestorsFor(rep *replica) string {
	if !rep.lineage {
		return ""
	}
	return ancestorsMark + r.record.Ancestors.String()
}

// confirm takes in the answer to PSYNC. If that has no ancestors and the ID has
// changed since INFO, the past may have too.
func (o *origin) confirm(current lineage.Branch, answer string) {
	_, text, told := strings.Cut(answer, ancestorsMark)
	ancestors, ok := lineage.ParseLine(text)
	if o.complete = told && ok; !o.complete && o.line[0].ID == current.ID {
		ancestors = o.line[1:]
	}
	o.line = append(lineage.Line{current}, ancestors...)
}
