package bus

// Flags describe a node, in a header or in gossip.
type Flags uint16

// The flags, numbered as on the wire.
const (
	FlagPrimary       Flags = 1 << iota
	FlagReplica             // it follows a primary
	FlagPFail               // this node alone suspects it
	FlagFail                // a majority of the primaries suspected it
	FlagMyself              // it is the node that holds the flags
	FlagHandshake           // it has not told its ID yet
	FlagNoAddress           // its address is unknown
	FlagMeet                // it is to be greeted with MEET, not PING
	FlagMigrateTo           // it may be sent a replica when it has none
	FlagNoFailover          // it never stands for election by itself
	FlagExtensions          // it understands a heartbeat's extensions
	FlagLightHeader         // it understands light publish frames
	FlagRepeatedMeet        // it takes MEET from a node that it knows, and light module frames
	FlagPrimaryFailed       // it holds its primary to be FAIL, so its offset is final
)

// Has reports whether any of the given flags is set.
func (f Flags) Has(flags Flags) bool { return f&flags != 0 }

// Set turns the given flags on or off.
func (f *Flags) Set(flags Flags, on bool) {
	if on {
		*f |= flags
	} else {
		*f &^= flags
	}
}
