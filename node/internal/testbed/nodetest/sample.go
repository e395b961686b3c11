package nodetest

// Sample is a script that leaves keys of every type, and makes the writes whose
// outcome depends on time or chance. Its expiries outlast any test, on any clock.
const Sample = `
	set text hello
	append text " world"
	set brief x ex 4000000000
	set later y
	pexpire later 5000000000000
	getex text exat 9000000000
	incrbyfloat float 10.1
	setbit bits 100 1
	pfadd visitors a b c
	rpush list 1 2 3 four
	lmove list other left right
	blpop list 0
	sadd set a b c d e f g
	spop set 3
	sadd numbers 1 2 3
	hset hash a 1 b 2
	hincrbyfloat hash a 0.25
	zadd ranks 1 a 2 b 3 c
	bzpopmin ranks 0
	geoadd places 13.36 38.11 palermo
	xadd stream * a 1
	xadd stream * b 2
	xadd stream maxlen ~ 100 * c 3
	xgroup create stream readers 0
	xreadgroup group readers first count 2 streams stream >
	xautoclaim stream readers second 0 0 count 1
	multi
	incr counter
	rename other moved
	exec
	sort numbers desc store sorted
	eval "return redis.call('set', KEYS[1], redis.call('time')[2] .. redis.call('spop', 'set'))" 1 scripted
	function load "#!lua name=sample\nredis.register_function('bump', function(keys) return redis.call('incr', keys[1]) end)"
	fcall bump 1 called
	set gone 1
	del gone`

// Digest returns a hash of the node's keys, of which there must be some, and then its functions.
func (n *Node) Digest() string {
	n.tb.Helper()
	if n.Do("dbsize") == "0" {
		n.tb.Fatalf("node %d has no keys", n.Port)
	}
	return n.digest()
}

// WantDigest checks that the node has the data that gave a Digest.
func (n *Node) WantDigest(want string) {
	n.tb.Helper()
	if got := n.digest(); got != want {
		n.tb.Errorf("the data of node %d\n got: %s\nwant: %s", n.Port, got, want)
	}
}

func (n *Node) digest() string { return n.Do("debug digest") + " " + n.Do("function list withcode") }
