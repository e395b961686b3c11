package sandbox

import (
	"os"
	"time"
)

// Option configures [Start]. Of two that set the same thing, the later wins.
//
// A saved cluster remembers its options. The number of nodes and replicas,
// the first port and TLS are its shape, and contradicting them is an error.
// Any other that is given replaces what was remembered.
type Option func(*options)

// options holds what was asked for. A nil field was not given.
type options struct {
	nodes, replicas, port    *int
	nodeTimeout              *time.Duration
	bind, announce, password *string
	user                     *string
	tls                      *bool
	links                    *Links
	seed                     *uint64
	configFile               *configFile
	directives               []directive

	dir      string
	unformed bool
	api      bool
	notify   func(string)
}

type directive struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Links says how nodes are connected to each other. Clients always use TCP.
type Links string

// The kinds of link.
const (
	// LinksAuto is TCP in a small cluster and memory in a large one.
	LinksAuto   Links = "auto"
	LinksTCP    Links = "tcp"
	LinksMemory Links = "memory"
)

// WithNodes sets the number of nodes, primaries and replicas together. The default is 6.
func WithNodes(n int) Option { return func(o *options) { o.nodes = &n } }

// WithReplicas sets the number of replicas for each primary. The default is 1.
func WithReplicas(n int) Option { return func(o *options) { o.replicas = &n } }

// WithPort sets the first node's port; 0 finds a free run of ports. The
// default is 30001 for a sandbox with a directory, and 0 for one in memory.
func WithPort(port int) Option { return func(o *options) { o.port = &port } }

// WithNodeTimeout sets cluster-node-timeout. The default is two seconds.
func WithNodeTimeout(d time.Duration) Option { return func(o *options) { o.nodeTimeout = &d } }

// WithBind sets the IP address that nodes listen on for clients. The default
// is loopback. Any other needs a password, or protected-mode set to no. The
// bus stays on loopback.
func WithBind(ip string) Option { return func(o *options) { o.bind = &ip } }

// WithAnnounce sets the host that nodes name to clients, in redirects and slot maps.
func WithAnnounce(host string) Option { return func(o *options) { o.announce = &host } }

// WithPassword makes every node ask for a password, and give it to the others.
// Together with [WithUser] it is that user's password, and changes nothing on the nodes.
func WithPassword(password string) Option { return func(o *options) { o.password = &password } }

// WithUser names the ACL user that [Sandbox.Access] tells clients to log in as.
// The configuration must define it: [Start] fails if a node refuses the login.
func WithUser(name string) Option { return func(o *options) { o.user = &name } }

// WithTLS makes clients, the bus and replication use TLS, under a generated CA.
func WithTLS() Option { return func(o *options) { o.tls = new(true) } }

// WithLinks sets how nodes are connected to each other. The default is [LinksAuto].
func WithLinks(links Links) Option { return func(o *options) { o.links = &links } }

// WithSeed fixes the nodes' random sources, and so their IDs.
func WithSeed(seed uint64) Option { return func(o *options) { o.seed = &seed } }

// WithDirective sets a valkey.conf directive on every node. It beats [WithConfig].
func WithDirective(name, value string) Option {
	return func(o *options) { o.directives = append(o.directives, directive{name, value}) }
}

// WithConfig loads the text of a valkey.conf on every node. The name is for
// messages, and a relative aclfile or include is looked for beside it. Directives
// that the sandbox sets for itself, such as port, are passed over with a notice.
func WithConfig(name string, text []byte) Option {
	return func(o *options) {
		workDir, _ := os.Getwd()
		o.configFile = &configFile{Name: name, Text: text, WorkDir: workDir}
	}
}

// WithDir keeps the sandbox's files in a directory, and resumes the cluster
// that is saved there, if any. That may be one that real servers have left, in
// create-cluster's layout or in a folder for each port. Without it everything is in memory.
func WithDir(dir string) Option { return func(o *options) { o.dir = dir } }

// WithAPI serves the control API on loopback. Together with [WithDir] it lets
// other processes [Open] the sandbox.
func WithAPI() Option { return func(o *options) { o.api = true } }

// WithNotices has f told of what is allowed but may surprise, a line at a time.
func WithNotices(f func(notice string)) Option { return func(o *options) { o.notify = f } }

// Unformed makes [Start] return as soon as every node answers. It neither
// forms a new cluster nor waits for a saved one to be ready.
func Unformed() Option { return func(o *options) { o.unformed = true } }
