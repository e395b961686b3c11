package command

func pubsubSpecs() []Spec {
	return []Spec{
		{
			Name: "psubscribe", Arity: -2, Since: "2.0.0", Flags: PubSub | NoScript | Loading | Stale,
		},
		{
			Name: "publish", Arity: 3, Since: "2.0.0", Flags: PubSub | Loading | Stale | Fast | MayReplicate,
		},
		{
			Name: "pubsub", Arity: -2, Since: "2.8.0",
			Subcommands: []Spec{
				{
					Name: "pubsub|channels", Arity: -2, Since: "2.8.0", Flags: PubSub | Loading | Stale,
				},
				{
					Name: "pubsub|help", Arity: 2, Since: "6.2.0", Flags: Loading | Stale,
				},
				{
					Name: "pubsub|numpat", Arity: 2, Since: "2.8.0", Flags: PubSub | Loading | Stale,
				},
				{
					Name: "pubsub|numsub", Arity: -2, Since: "2.8.0", Flags: PubSub | Loading | Stale,
				},
				{
					Name: "pubsub|shardchannels", Arity: -2, Since: "7.0.0", Flags: PubSub | Loading | Stale,
				},
				{
					Name: "pubsub|shardnumsub", Arity: -2, Since: "7.0.0", Flags: PubSub | Loading | Stale,
				},
			},
		},
		{
			Name: "punsubscribe", Arity: -1, Since: "2.0.0", Flags: PubSub | NoScript | Loading | Stale,
		},
		{
			Name: "spublish", Arity: 3, Since: "7.0.0", Flags: PubSub | Loading | Stale | Fast | MayReplicate,
			Keys: []KeySpec{{Flags: NotKey, Index: 1}},
		},
		{
			Name: "ssubscribe", Arity: -2, Since: "7.0.0", Flags: PubSub | NoScript | Loading | Stale,
			Keys: []KeySpec{{Flags: NotKey, Index: 1, Last: -1}},
		},
		{
			Name: "subscribe", Arity: -2, Since: "2.0.0", Flags: PubSub | NoScript | Loading | Stale,
		},
		{
			Name: "sunsubscribe", Arity: -1, Since: "7.0.0", Flags: PubSub | NoScript | Loading | Stale,
			Keys: []KeySpec{{Flags: NotKey, Index: 1, Last: -1}},
		},
		{
			Name: "unsubscribe", Arity: -1, Since: "2.0.0", Flags: PubSub | NoScript | Loading | Stale,
		},
	}
}
