// Package frametype names the types of frame on the cluster bus, as a node
// reports them and as the drop action takes them.
package frametype

// The types. Later releases may add more.
const (
	Ping         = "ping"
	Pong         = "pong"
	Meet         = "meet"
	Fail         = "fail"
	Publish      = "publish"
	AuthRequest  = "auth-request"
	AuthAck      = "auth-ack"
	Update       = "update"
	MFStart      = "mfstart"
	PublishShard = "publish-shard"
)

// All returns every type that a node sends.
func All() []string {
	return []string{Ping, Pong, Meet, Fail, Publish, AuthRequest, AuthAck, Update, MFStart, PublishShard}
}
