// Package control carries the control API: an HTTP server that admits
// only the holder of its token, and the client for it. Bodies are JSON, and
// streams are JSON a line. The routes themselves belong to package api.
package control

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"time"
)

const (
	// MaxBody bounds a request's body.
	MaxBody = 1 << 20
	// closeGrace is how long a client that does not read may hold up Close.
	closeGrace = time.Second
)

// Endpoint is where a server is, and the token that it wants.
type Endpoint struct {
	URL   string `json:"url"`
	Token string `json:"token"`
}

// File tells other processes how to reach a running sandbox.
type File struct {
	PID int `json:"pid"`
	Endpoint
}

// Server is a running control API.
type Server struct {
	Endpoint
	// local says that it listens on loopback.
	local    bool
	listener net.Listener
	http     *http.Server
	served   chan struct{}
}

// Listen binds an address, where port 0 is a free one. An empty token gets a
// new one. If it binds every address, its URL names the given host. Serve must follow.
func Listen(addr netip.AddrPort, token, host string) (*Server, error) {
	family := "tcp"
	if addr.Addr().Is4() {
		family = "tcp4"
	}
	listener, err := net.ListenTCP(family, net.TCPAddrFromAddrPort(addr))
	if err != nil {
		return nil, fmt.Errorf("control API: %w", err)
	}
	if !addr.Addr().IsUnspecified() {
		host = addr.Addr().String()
	}
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	return &Server{
		Endpoint: Endpoint{URL: "http://" + net.JoinHostPort(host, port), Token: cmp.Or(token, rand.Text())},
		local:    addr.Addr().IsLoopback(),
		listener: listener,
		served:   make(chan struct{}),
	}, nil
}

// Serve serves routes in the background, until Close.
func (s *Server) Serve(routes http.Handler) {
	s.http = &http.Server{
		Handler:           s.guard(http.MaxBytesHandler(routes, MaxBody)),
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       time.Minute,
		MaxHeaderBytes:    64 << 10,
		// Standard error may be the TUI's screen.
		ErrorLog: log.New(io.Discard, "", 0),
	}
	go func() {
		defer close(s.served)
		_ = s.http.Serve(s.listener) // It fails only once it is closed.
	}()
}

// Close lets the requests in flight finish, briefly, and then hangs up.
func (s *Server) Close() {
	ctx, cancel := context.WithTimeout(context.Background(), closeGrace)
	defer cancel()
	if s.http.Shutdown(ctx) != nil {
		s.http.Close()
	}
	<-s.served
}

// guard keeps out web pages, which can reach loopback and can rebind a name to
// it, and the machine's other users. Beyond loopback the server goes by names
// that it cannot know, so the token alone decides.
func (s *Server) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		switch {
		case len(r.Header.Values("Origin")) > 0:
			Fail(w, Errorf(http.StatusForbidden, "requests from web pages are refused: send no Origin header"))
		case s.local && !isLoopback(r.Host):
			Fail(w, Errorf(http.StatusForbidden, "the Host header must be 127.0.0.1 or localhost"))
		case !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare([]byte(given), []byte(s.Token)) != 1:
			w.Header().Set("WWW-Authenticate", "Bearer")
			Fail(w, Errorf(http.StatusUnauthorized, "send Authorization: Bearer $SHARDLAB_TOKEN, which `shardlab env` prints"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func isLoopback(hostPort string) bool {
	host, _, err := net.SplitHostPort(hostPort)
	if err != nil {
		host = hostPort
	}
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback()
}
