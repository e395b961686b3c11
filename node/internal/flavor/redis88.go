package flavor

import (
	"slices"
)

var redis88 = version{
	product: "Redis", major: 8, minor: 8, after: Redis74,
	adds: traits{
		commands: "hgetdel hgetex hsetex delex digest increx msetex xackdel xcfgset xdelex xidmprecord xnack " +
			"cluster|migration cluster|slot-stats cluster|syncslots trimslots hotkeys " +
			"arcount ardel ardelrange arget argetrange argrep arinfo arinsert arlastitems arlen armget armset arnext arop arring arscan arseek arset " +
			"vadd vcard vdim vemb vgetattr vinfo vismember vlinks vrandmember vrange vrem vsetattr vsim",
		options: "set:ifeq set:ifne set:ifdeq set:ifdne bitop:diff bitop:diff1 bitop:andor bitop:one xreadgroup:claim " +
			"xadd:keepref xadd:delref xadd:acked xadd:idmp xadd:idmpauto xtrim:keepref xtrim:delref xtrim:acked " +
			"zinter:count zinterstore:count zunion:count zunionstore:count",
		directives: "aof-load-corrupt-tail-max-size array-slice-size array-sparse-kmax array-sparse-kmin " +
			"cluster-compatibility-sample-ratio cluster-slot-migration-handoff-max-lag-bytes cluster-slot-migration-write-pause-timeout " +
			"cluster-slot-stats-enabled key-memory-histograms lookahead replica-full-sync-buffer-limit slowlog-entry-max-argc " +
			"slowlog-entry-max-string-len stream-idmp-duration stream-idmp-maxsize tls-auth-clients-user vset-force-single-threaded-execution " +
			"cluster-slot-migration-max-archived-tasks cluster-slot-migration-sync-buffer-drain-timeout prefetch-batch-max-size repl-rdb-channel",
		clientFields: "tot-net-in tot-net-out tot-cmds omem-shared omem-unshared io-thread read-events avg-pipeline-len-sum avg-pipeline-len-cnt",
		infoFields:   "threads hotkeys keysizes acl_access_denied_tls_cert expired_keys_active expired_subkeys_active used_memory_peak_time slowlog_commands_count",
		features: []Feature{
			OptionsAfterFields, FloatsKeepTTL,
			IdempotentStreams, StreamKeysBySpec, ReleasedDeliveries, BoundedEntriesRead, SharedSecret,
			EventDetails, EvictionByWrites, FlushingLoad, ChosenSlotMetrics, HiddenPrefetch, SetDropsExpired, RedisConditions,
			StrictWeights, ShortCoordinates, MarkedJSONArrays,
			PulledMigration, UncheckedPayloads,
		},
	},
	drops:    traits{directives: "io-threads-do-reads"},
	defaults: redisDefaults, amendments: inRedis88, rewordings: slices.Concat(redisWords, redis88Words),
	writes: 14, reads: 14,
}

var inRedis88 = []Amendment{
	{Commands: "multi watch", Flags: "-no_multi"},
	{Commands: "cluster|count-failure-reports cluster|keyslot cluster|links cluster|replicas cluster|slaves", Flags: "+loading"},
	{Commands: "hexpire hexpireat hpexpire hpexpireat", Flags: "-denyoom"},
	{Commands: "cluster|syncslots", Tips: "+nondeterministic_output"},
	{Commands: "httl hpttl", Tips: "+nondeterministic_output"},
	{Commands: "psubscribe ssubscribe subscribe", Flags: "+denyoom"},
}

var redis88Words = []rewording{
	{"', with args beginning with: " + theEnd, "'"},
	{"an ID or '$' must", "an ID, '+', or '$' must"},
}
