// Package sandbox runs a whole cluster in one process, and breaks it on demand.
//
// [Start] returns a [Sandbox], whose methods are the actions: [Sandbox.Kill],
// [Sandbox.Failover] and the rest. An action returns once its effect is there,
// or when its context ends. [Open] attaches to a sandbox that another process
// runs. Both implement [Control]. Tests will want package sandboxtest.
//
// # Naming a node
//
// Wherever a node is asked for, any of these will do:
//
//	30002              its port
//	2                  its position, from 1
//	127.0.0.1:30002    its address
//	e7d1eecc           its ID, or a prefix that only it has
//	key:foo, slot:866  the primary that serves the key or slot now
//	replica-of:NODE    that node's best replica, as in replica-of:key:foo
//	zone:a             all the nodes of a zone, where several may be named
package sandbox
