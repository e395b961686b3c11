package command

func pubsubSpecs() []Spec {
	return []Spec{
		{
			Name: "psubscribe", Arity: -2, Since: "2.0.0", Flags: PubSub | NoScript | Loading | Stale,
			Summary: "Joins the channels that match patterns.",
			Syntax:  "pattern:pattern...",
		},
		{
			Name: "publish", Arity: 3, Since: "2.0.0", Flags: PubSub | Loading | Stale | Fast | MayReplicate,
			Summary: "Sends a message to a channel's subscribers on every node.",
			Syntax:  "channel message",
		},
		{
			Name: "pubsub", Arity: -2, Since: "2.8.0",
			Summary: "Inspects subscriptions.",
			Subcommands: []Spec{
				{
					Name: "pubsub|channels", Arity: -2, Since: "2.8.0", Flags: PubSub | Loading | Stale,
					Summary: "Lists the channels that have subscribers here.",
					Syntax:  "[pattern:pattern]",
				},
				{
					Name: "pubsub|help", Arity: 2, Since: "6.2.0", Flags: Loading | Stale,
					Summary: "Lists the subcommands.",
				},
				{
					Name: "pubsub|numpat", Arity: 2, Since: "2.8.0", Flags: PubSub | Loading | Stale,
					Summary: "Counts the patterns that have subscribers here.",
				},
				{
					Name: "pubsub|numsub", Arity: -2, Since: "2.8.0", Flags: PubSub | Loading | Stale,
					Summary: "Counts the subscribers of channels here.",
					Syntax:  "[channel]...",
				},
				{
					Name: "pubsub|shardchannels", Arity: -2, Since: "7.0.0", Flags: PubSub | Loading | Stale,
					Summary: "Lists the shard channels that have subscribers here.",
					Syntax:  "[pattern:pattern]",
				},
				{
					Name: "pubsub|shardnumsub", Arity: -2, Since: "7.0.0", Flags: PubSub | Loading | Stale,
					Summary: "Counts the subscribers of shard channels here.",
					Syntax:  "[shardchannel]...",
				},
			},
		},
		{
			Name: "punsubscribe", Arity: -1, Since: "2.0.0", Flags: PubSub | NoScript | Loading | Stale,
			Summary: "Leaves patterns.",
			Syntax:  "[pattern:pattern]...",
		},
		{
			Name: "spublish", Arity: 3, Since: "7.0.0", Flags: PubSub | Loading | Stale | Fast | MayReplicate,
			Summary: "Sends a message to a shard channel's subscribers.",
			Syntax:  "shardchannel message",
			Keys:    []KeySpec{{Flags: NotKey, Index: 1}},
		},
		{
			Name: "ssubscribe", Arity: -2, Since: "7.0.0", Flags: PubSub | NoScript | Loading | Stale,
			Summary: "Joins shard channels.",
			Syntax:  "shardchannel...",
			Keys:    []KeySpec{{Flags: NotKey, Index: 1, Last: -1}},
		},
		{
			Name: "subscribe", Arity: -2, Since: "2.0.0", Flags: PubSub | NoScript | Loading | Stale,
			Summary: "Joins channels.",
			Syntax:  "channel...",
		},
		{
			Name: "sunsubscribe", Arity: -1, Since: "7.0.0", Flags: PubSub | NoScript | Loading | Stale,
			Summary: "Leaves shard channels.",
			Syntax:  "[shardchannel]...",
			Keys:    []KeySpec{{Flags: NotKey, Index: 1, Last: -1}},
		},
		{
			Name: "unsubscribe", Arity: -1, Since: "2.0.0", Flags: PubSub | NoScript | Loading | Stale,
			Summary: "Leaves channels.",
			Syntax:  "[channel]...",
		},
	}
}
