package control

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
)

// Lines is the media type of a stream.
const Lines = "application/x-ndjson"

// Error is a request that failed, as its response tells it.
type Error struct {
	Status  int    `json:"status"`
	Message string `json:"error"`
}

// Error implements error.
func (e *Error) Error() string { return e.Message }

// Errorf returns an Error with an HTTP status.
func Errorf(status int, format string, args ...any) *Error {
	return &Error{Status: status, Message: fmt.Sprintf(format, args...)}
}

// Fail answers with an error.
func Fail(w http.ResponseWriter, err *Error) { Respond(w, err.Status, err) }

// Respond answers with one JSON value.
func Respond[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = encoder(w).Encode(body) // There is nobody left to tell.
}

func encoder(w io.Writer) *json.Encoder {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	return e
}

// Decode reads a request's JSON body.
func Decode[T any](r *http.Request) (T, *Error) {
	var body T
	// Reading to the end lets the server notice a client that hangs up.
	text, err := io.ReadAll(r.Body)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return body, Errorf(http.StatusRequestEntityTooLarge, "the body is larger than %d bytes", MaxBody)
	}
	if err == nil {
		err = json.Unmarshal(text, &body)
	}
	if err != nil {
		return body, Errorf(http.StatusBadRequest, "the body is not the JSON that %s takes: %v", r.URL.Path, err)
	}
	return body, nil
}

// Stream answers with a line for each value, until the channel is closed. The
// headers go out at once, which tells the client that it is subscribed.
func Stream[T any](w http.ResponseWriter, values <-chan T) {
	w.Header().Set("Content-Type", Lines)
	response, lines := http.NewResponseController(w), encoder(w)
	// A write fails when the client has gone. That ends the request's
	// context, and so closes the channel.
	_ = response.Flush()
	for value := range values {
		_ = lines.Encode(value)
		if len(values) == 0 {
			_ = response.Flush()
		}
	}
}
