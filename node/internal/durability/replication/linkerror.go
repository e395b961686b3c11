package replication

import "errors"

// refusal is an attempt to sync that the primary turned down.
type refusal struct {
	// context leads up to the reply in the log.
	context, reply string
}

func (r refusal) Error() string { return r.context + " " + r.reply }

// LinkError returns why a replica's last attempt to sync failed, in its
// primary's words if that refused. It is empty once a sync is under way.
func (r *Replication) LinkError() string {
	if r.primary == nil {
		return ""
	}
	return r.primary.failure
}

func (r *Replication) setLinkError(err error) {
	var text string
	if refused, ok := errors.AsType[refusal](err); ok {
		text = refused.reply
	} else if err != nil {
		text = err.Error()
	}
	if u := r.primary; u.failure != text {
		u.failure = text
		r.process.OnChange()
	}
}
