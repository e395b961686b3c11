// Package api has the routes of the control API, and the client for them.
package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/control"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/logs"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// Sandbox is what the routes serve.
type Sandbox interface {
	Status(ctx context.Context) (status.Status, error)
	Access(ctx context.Context) (status.Access, error)
	Views(ctx context.Context) (map[int][]node.Belief, error)
	Run(ctx context.Context, args []string, hear func(report.Report)) error
	Do(ctx context.Context, name string, args ...string) (node.Reply, error)
	Log(name string, offset int64) (logs.Chunk, error)
	// Halt stops all but the API, and returns once the ports and the directory are free.
	Halt(ctx context.Context) error
}

// ErrForbidden is wrapped by the error for what a caller on another machine may not do.
var ErrForbidden = errors.New("which an API beyond loopback refuses")

type routes struct {
	Sandbox
	history *record.History
	// stopping is closed when the sandbox begins to stop.
	stopping <-chan struct{}
}

// The bodies of requests and responses that no public type describes.
type (
	actionRequest struct {
		Args []string `json:"args"`
	}
	actionResponse struct {
		Output []string `json:"output"`
		*control.Error
	}
	// actionLine is a line of a streamed action: a report, or else the end.
	actionLine struct {
		*report.Report
		Status int    `json:"status,omitempty"`
		Error  string `json:"error,omitempty"`
	}
	commandRequest struct {
		Node string   `json:"node"`
		Args []string `json:"args"`
	}
	empty struct{}
)

// Routes returns the handler for a sandbox, whose life ends when it begins to stop.
func Routes(life context.Context, sandbox Sandbox, history *record.History) http.Handler {
	s := routes{sandbox, history, life.Done()}
	mux := http.NewServeMux()
	mux.Handle("GET /v1/status", answerWith(s.Status))
	mux.Handle("GET /v1/access", answerWith(s.Access))
	mux.Handle("GET /v1/views", answerWith(s.Views))
	mux.HandleFunc("GET /v1/events", s.serveEvents)
	mux.HandleFunc("GET /v1/frames", func(w http.ResponseWriter, r *http.Request) { control.Stream(w, s.history.Frames.Watch(r.Context())) })
	mux.HandleFunc("GET /v1/monitor", func(w http.ResponseWriter, r *http.Request) { control.Stream(w, s.history.Commands.Watch(r.Context())) })
	mux.HandleFunc("GET /v1/history", s.serveHistory)
	mux.HandleFunc("GET /v1/log", s.serveLog)
	mux.HandleFunc("POST /v1/actions", s.serveAction)
	mux.HandleFunc("POST /v1/commands", s.serveCommand)
	mux.HandleFunc("POST /v1/stop", s.serveStop)
	return mux
}

func answerWith[T any](get func(context.Context) (T, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		value, err := get(r.Context())
		respond(w, value, err)
	})
}

func respond[T any](w http.ResponseWriter, value T, err error) {
	if err != nil {
		control.Fail(w, toWire(err))
		return
	}
	control.Respond(w, http.StatusOK, value)
}

// toWire gives an error the status from which fromWire restores its kind.
func toWire(err error) *control.Error {
	status := http.StatusConflict
	switch _, usage := errors.AsType[*failure.UsageError](err); {
	case usage:
		status = http.StatusBadRequest
	case errors.Is(err, failure.ErrNotRunning):
		status = http.StatusServiceUnavailable
	case errors.Is(err, ErrForbidden):
		status = http.StatusForbidden
	case errors.Is(err, context.DeadlineExceeded):
		status = http.StatusGatewayTimeout
	}
	return &control.Error{Status: status, Message: err.Error()}
}

// parameter parses a query parameter, or returns the zero value if it is not there.
func parameter[T any](r *http.Request, name, want string, parse func(string) (T, error)) (value T, err error) {
	text := r.URL.Query().Get(name)
	if text == "" {
		return value, nil
	}
	if value, err = parse(text); err != nil {
		return value, failure.Usagef("%s must be %s, not %q", name, want, text)
	}
	return value, nil
}

func (s routes) serveEvents(w http.ResponseWriter, r *http.Request) {
	after, afterErr := parameter(r, "after", "an event's seq", parseSeq)
	follow, followErr := parameter(r, "follow", "true or false", strconv.ParseBool)
	if err := cmp.Or(afterErr, followErr); err != nil {
		control.Fail(w, toWire(err))
		return
	}
	if follow {
		control.Stream(w, s.history.Journal.Follow(r.Context(), after))
		return
	}
	events := s.history.Journal.After(after)
	lines := make(chan event.Event, len(events))
	for _, e := range events {
		lines <- e
	}
	close(lines)
	control.Stream(w, lines)
}

func (s routes) serveHistory(w http.ResponseWriter, r *http.Request) {
	var recording *record.Recording
	after, err := parameter(r, "after", "an entry's seq", parseSeq)
	if err == nil {
		select {
		case <-s.stopping:
			err = failure.ErrNotRunning
		default:
			recording = s.history.Read(after, true)
		}
	}
	respond(w, recording, err)
}

func parseSeq(text string) (uint64, error) { return strconv.ParseUint(text, 10, 64) }

func (s routes) serveLog(w http.ResponseWriter, r *http.Request) {
	var chunk logs.Chunk
	offset, err := parameter(r, "offset", "a number", func(text string) (int64, error) { return strconv.ParseInt(text, 10, 64) })
	if err == nil {
		chunk, err = s.Log(r.URL.Query().Get("node"), offset)
	}
	respond(w, chunk, err)
}

func (s routes) serveAction(w http.ResponseWriter, r *http.Request) {
	request, refusal := control.Decode[actionRequest](r)
	if refusal != nil {
		control.Fail(w, refusal)
		return
	}
	if strings.Contains(r.Header.Get("Accept"), control.Lines) {
		control.Stream(w, s.streamAction(r.Context(), request.Args))
		return
	}
	status, response := http.StatusOK, actionResponse{Output: []string{}}
	err := s.Run(r.Context(), request.Args, func(said report.Report) {
		if !said.Progress {
			response.Output = append(response.Output, said.Text)
		}
	})
	if err != nil {
		response.Error = toWire(err)
		status = response.Status
	}
	control.Respond(w, status, response)
}

func (s routes) streamAction(ctx context.Context, args []string) <-chan actionLine {
	lines := make(chan actionLine, 256)
	go func() {
		defer close(lines)
		err := s.Run(ctx, args, func(said report.Report) {
			// A client that stops reading must not keep the sandbox from stopping.
			select {
			case lines <- actionLine{Report: &said}:
			case <-s.stopping:
			}
		})
		end := actionLine{Status: http.StatusOK}
		if err != nil {
			end.Status, end.Error = toWire(err).Status, err.Error()
		}
		lines <- end
	}()
	return lines
}

func (s routes) serveCommand(w http.ResponseWriter, r *http.Request) {
	request, refusal := control.Decode[commandRequest](r)
	if refusal != nil {
		control.Fail(w, refusal)
		return
	}
	reply, err := s.Do(r.Context(), request.Node, request.Args...)
	respond(w, reply, err)
}

func (s routes) serveStop(w http.ResponseWriter, r *http.Request) {
	// The nodes get their clean stop even if the caller hangs up.
	respond(w, empty{}, s.Halt(context.WithoutCancel(r.Context())))
}
