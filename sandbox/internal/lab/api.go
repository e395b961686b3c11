package lab

import (
	"context"
	"fmt"
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/action"
	"github.com/shardlab/shardlab/sandbox/internal/api"
	"github.com/shardlab/shardlab/sandbox/internal/control"
	"github.com/shardlab/shardlab/sandbox/internal/home"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

func (l *Lab) serveAPI(o *settings.Options) (err error) {
	if o.APIAddr != "" {
		addr, _ := o.APIListenAddr() // It has been checked.
		if l.publicAPI, err = control.Listen(addr, o.Token, l.Fleet.Settings.ClientHost()); err != nil {
			return err
		}
		var served api.Sandbox = l
		if !addr.Addr().IsLoopback() {
			served = fromOutside{l}
		}
		l.publicAPI.Serve(api.Routes(l.Life, served, l.History))
	}
	if !o.API {
		return nil
	}
	if l.api, err = control.Listen(netip.MustParseAddrPort("127.0.0.1:0"), "", ""); err != nil {
		return err
	}
	l.api.Serve(api.Routes(l.Life, l, l.History))
	if l.home == nil {
		return nil
	}
	if err := home.Jot(l.home, home.ControlFile, control.File{PID: os.Getpid(), Endpoint: l.api.Endpoint}); err != nil {
		return err
	}
	l.spawn(l.stopWhenLost)
	return nil
}

// servers returns the API's servers. The last is the one that clients are told of.
func (l *Lab) servers() []*control.Server {
	return slices.DeleteFunc([]*control.Server{l.api, l.publicAPI}, func(s *control.Server) bool { return s == nil })
}

// fromOutside is the sandbox as other machines get it: they may break the
// cluster, and may not name this machine's files.
type fromOutside struct{ *Lab }

func (o fromOutside) Access(ctx context.Context) (status.Access, error) {
	access, err := o.Lab.Access(ctx)
	access.Dir = "" // On their machine it would lead verbs astray.
	return access, err
}

func (o fromOutside) Run(ctx context.Context, args []string, hear func(report.Report)) error {
	if action.TouchesHostFiles(args) {
		return refuseFiles("that " + args[0])
	}
	return o.Lab.Run(ctx, args, hear)
}

// fileDirective matches the directives whose value is a path.
var fileDirective = regexp.MustCompile(`(?i)^(dir|dbfilename|tls-.*-(file|dir))$`)

func (o fromOutside) Do(ctx context.Context, name string, args ...string) (node.Reply, error) {
	if len(args) > 2 && strings.EqualFold(args[1], "set") && o.Fleet.MayBeConfig(args[0]) {
		for pair := range slices.Chunk(args[2:], 2) {
			if fileDirective.MatchString(pair[0]) {
				return node.Reply{}, refuseFiles("CONFIG SET " + pair[0])
			}
		}
	}
	return o.Lab.Do(ctx, name, args...)
}

func refuseFiles(what string) error {
	return fmt.Errorf("%s would read or write the files of the sandbox's machine, %w: run it there", what, api.ErrForbidden)
}
