package control

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
)

// ErrGone means that the server could not be reached, or hung up.
var ErrGone = errors.New("the control API does not answer")

// Client calls a Server.
type Client struct {
	endpoint Endpoint
	// A bare transport uses no proxy and follows no redirect.
	transport *http.Transport
}

// NewClient returns a client for an endpoint.
func NewClient(endpoint Endpoint) (*Client, error) {
	if u, err := url.Parse(endpoint.URL); err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		return nil, fmt.Errorf("the control API's address, %q, is not a URL such as http://sandbox:8080", endpoint.URL)
	}
	endpoint.URL = strings.TrimSuffix(endpoint.URL, "/")
	return &Client{endpoint: endpoint, transport: &http.Transport{}}, nil
}

// NewLocalClient is NewClient for an endpoint that a file names, which must be on loopback.
func NewLocalClient(endpoint Endpoint) (*Client, error) {
	if u, err := url.Parse(endpoint.URL); err != nil || u.Scheme != "http" || !isLoopback(u.Host) {
		return nil, fmt.Errorf("the control API's address, %q, is not http on loopback", endpoint.URL)
	}
	return NewClient(endpoint)
}

// Close closes the connections that are not in use.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

// Request is a call of a route. It is a GET unless it has a body.
type Request struct {
	Path string
	Body json.RawMessage
}

// Get returns a GET request. The path may have a query.
func Get(path string) Request { return Request{Path: path} }

// Post returns a POST request. The body must be of a type that always has a JSON form.
func Post[T any](path string, body T) Request {
	text, err := json.Marshal(body)
	if err != nil {
		panic(err)
	}
	return Request{Path: path, Body: text}
}

// Call returns the JSON value that a request is answered with. If the server
// refuses, the error is an *Error.
func Call[T any](ctx context.Context, c *Client, r Request) (T, error) {
	var value T
	body, err := c.send(ctx, r, "application/json")
	if err != nil {
		return value, err
	}
	defer body.Close()
	text, err := io.ReadAll(body)
	if err != nil {
		return value, gone(ctx)
	}
	return value, json.Unmarshal(text, &value)
}

// Follow delivers the stream that a request is answered with, until it ends
// or the context does.
func Follow[T any](ctx context.Context, c *Client, r Request) (<-chan T, error) {
	body, err := c.send(ctx, r, Lines)
	if err != nil {
		return nil, err
	}
	values := make(chan T, 256)
	go func() {
		defer close(values)
		defer body.Close()
		for lines := json.NewDecoder(body); ; {
			var value T
			if lines.Decode(&value) != nil {
				return
			}
			select {
			case values <- value:
			case <-ctx.Done():
				return
			}
		}
	}()
	return values, nil
}

func (c *Client) send(ctx context.Context, r Request, accept string) (io.ReadCloser, error) {
	method := http.MethodGet
	if r.Body != nil {
		method = http.MethodPost
	}
	request, err := http.NewRequestWithContext(ctx, method, c.endpoint.URL+r.Path, bytes.NewReader(r.Body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.endpoint.Token)
	request.Header.Set("Accept", accept)
	response, err := c.transport.RoundTrip(request)
	if err != nil {
		return nil, gone(ctx)
	}
	if response.StatusCode == http.StatusOK {
		return response.Body, nil
	}
	defer response.Body.Close()
	refusal := Errorf(response.StatusCode, "%s %s: %s", method, r.Path, response.Status)
	_ = json.NewDecoder(response.Body).Decode(refusal) // Without a body, the status has to do.
	return nil, refusal
}

func gone(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return ErrGone
}
