package sandbox

import (
	"os"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/settings"
)

// Option configures [Start]. Of two that set the same thing, the later wins.
//
// A saved cluster remembers its options. The number of nodes and replicas,
// the first port, TLS and the zones are its shape, and contradicting them is an error.
// Any other that is given replaces what was remembered.
type Option func(*options)

// options holds what was asked for.
type options struct{ settings.Options }

// Links says how nodes are connected to each other. Clients always use TCP.
type Links = settings.Links

// The kinds of link.
const (
	// LinksAuto is TCP in a small cluster and memory in a large one.
	LinksAuto   = settings.LinksAuto
	LinksTCP    = settings.LinksTCP
	LinksMemory = settings.LinksMemory
)

// WithNodes sets the number of nodes, primaries and replicas together. The default is 6.
func WithNodes(n int) Option { return func(o *options) { o.Nodes = &n } }

// WithReplicas sets the number of replicas for each primary. The default is 1.
func WithReplicas(n int) Option { return func(o *options) { o.Replicas = &n } }

// WithPort sets the first node's port; 0 finds a free run of ports. The
// default is 30001 for a sandbox with a directory, and 0 for one in memory.
func WithPort(port int) Option { return func(o *options) { o.Port = &port } }

// WithVersion makes every node a version of the server, such as "redis-7.2": one
// of [node.Versions]. They then have its commands, directives and files, and lack
// what it lacks. The default is "valkey-8.0".
func WithVersion(version string) Option { return func(o *options) { o.As = &version } }

// WithNodeTimeout sets cluster-node-timeout. The default is two seconds.
func WithNodeTimeout(d time.Duration) Option { return func(o *options) { o.NodeTimeout = &d } }

// WithBind sets the IP address that nodes listen on for clients. The default
// is loopback. Any other needs a password, or protected-mode set to no. The
// bus stays on loopback.
func WithBind(ip string) Option { return func(o *options) { o.Bind = &ip } }

// WithAnnounce sets the host that nodes name to clients, in redirects and slot maps.
// As HOST:FIRSTPORT it also names a run of ports in place of the nodes' own.
func WithAnnounce(host string) Option { return func(o *options) { o.Announce = &host } }

// WithPassword makes every node ask for a password, and give it to the others.
// Together with [WithUser] it is that user's password, and changes nothing on the nodes.
func WithPassword(password string) Option { return func(o *options) { o.Password = &password } }

// WithUser names the ACL user that [Sandbox.Access] tells clients to log in as.
// The configuration must define it: [Start] fails if a node refuses the login.
func WithUser(name string) Option { return func(o *options) { o.User = &name } }

// WithTLS makes clients, the bus and replication use TLS, under a generated CA.
func WithTLS() Option { return func(o *options) { o.TLS = new(true) } }

// WithLinks sets how nodes are connected to each other. The default is [LinksAuto].
func WithLinks(links Links) Option { return func(o *options) { o.Links = &links } }

// Pace says how soon nodes spread news and start a sync.
type Pace = settings.Pace

// The paces.
const (
	// PaceQuick does at once what a real server leaves to its next tick or heartbeat.
	PaceQuick = settings.PaceQuick
	// PaceReal waits as a real server does, so that clients meet the same windows of stale news.
	PaceReal = settings.PaceReal
)

// WithPace sets the pace that nodes keep once the cluster is up. The default is [PaceQuick].
func WithPace(pace Pace) Option { return func(o *options) { o.Pace = &pace } }

// WithSeed fixes the nodes' random choices, such as their IDs and election delays.
// It does not fix how their turns interleave.
func WithSeed(seed uint64) Option { return func(o *options) { o.Seed = &seed } }

// WithDirective sets a valkey.conf directive on every node. It beats [WithConfig].
func WithDirective(name, value string) Option {
	return func(o *options) { o.Directives = append(o.Directives, settings.Directive{Name: name, Value: value}) }
}

// WithConfig loads the text of a valkey.conf on every node. The name is for
// messages, and a relative aclfile or include is looked for beside it. Directives
// that the sandbox sets for itself, such as port, are passed over with a notice.
func WithConfig(name string, text []byte) Option {
	return func(o *options) {
		workDir, _ := os.Getwd()
		o.ConfigFile = &settings.ConfigFile{Name: name, Text: text, WorkDir: workDir}
	}
}

// WithDir keeps the sandbox's files in a directory, and resumes the cluster
// that is saved there, if any. That may be one that real servers have left, in
// create-cluster's layout or in a folder for each port. Without it everything is in memory.
func WithDir(dir string) Option { return func(o *options) { o.Dir = dir } }

// WithAPI serves the control API on loopback. Together with [WithDir] it lets
// other processes [Open] the sandbox.
func WithAPI() Option { return func(o *options) { o.API = true } }

// WithNotices has f told of what is allowed but may surprise, a line at a time.
func WithNotices(f func(notice string)) Option { return func(o *options) { o.Notify = f } }

// Unformed makes [Start] return as soon as every node answers. It neither
// forms a new cluster nor waits for a saved one to be ready.
func Unformed() Option { return func(o *options) { o.Forming = settings.LeaveAlone } }

// ResumeOnly is [Unformed] for a new cluster. A saved one is waited for as usual.
func ResumeOnly() Option { return func(o *options) { o.Forming = settings.ResumeOnly } }
