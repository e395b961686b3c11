package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"
)

// client serves keys of one slot. It stays with a node until it is sent elsewhere.
type client struct {
	addrs    []string
	attempts int

	conn    net.Conn
	replies *bufio.Reader
	addr    string
}

func newClient(addrs []string) *client { return &client{addrs: addrs, addr: addrs[0], attempts: 5000} }

type refusal string

func (r refusal) Error() string { return string(r) }

func hasCode(err error, codes ...string) bool {
	r, ok := errors.AsType[refusal](err)
	return ok && slices.Contains(codes, strings.Fields(string(r))[0])
}

// do follows redirects, and tries again when a connection or the cluster is down.
func (c *client) do(args ...string) (reply string, err error) {
	for failures := 0; failures < c.attempts; {
		reply, err = c.exchange(args)
		if *mended && hasCode(err, "ASK") { // BUG: ASK is taken for an error.
			c.turnTo(strings.Fields(err.Error())[2])
			if _, err = c.exchange([]string{"ASKING"}); err == nil {
				reply, err = c.exchange(args)
			}
		}
		switch _, refused := errors.AsType[refusal](err); {
		case hasCode(err, "MOVED"):
			c.turnTo(strings.Fields(err.Error())[2])
		case err == nil, refused && !hasCode(err, "CLUSTERDOWN", "TRYAGAIN"):
			return reply, err
		default:
			if failures++; c.conn == nil { // It could not even dial.
				c.addr = c.addrs[failures%len(c.addrs)]
				time.Sleep(5 * time.Millisecond)
			}
			c.turnTo(c.addr)
		}
	}
	return reply, err
}

// replicate repeats a write until its primary has lived to answer WAIT.
func (c *client) replicate(args ...string) (string, error) {
	for {
		reply, err := c.do(args...)
		if err != nil {
			return "", err
		}
		if _, err := c.exchange([]string{"WAIT", "1", "20"}); err == nil {
			return reply, nil
		}
		c.turnTo(c.addr)
	}
}

func (c *client) turnTo(addr string) {
	if c.conn != nil {
		c.conn.Close()
	}
	c.conn, c.addr = nil, addr
}

func (c *client) exchange(args []string) (reply string, err error) {
	if c.conn == nil {
		if c.conn, err = net.Dial("tcp", c.addr); err != nil {
			return "", err
		}
		c.replies = bufio.NewReader(c.conn)
	}
	request := fmt.Sprintf("*%d\r\n", len(args))
	for _, arg := range args {
		request += fmt.Sprintf("$%d\r\n%s\r\n", len(arg), arg)
	}
	if _, err := io.WriteString(c.conn, request); err != nil {
		return "", err
	}
	line, err := c.replies.ReadString('\n')
	if err != nil {
		return "", err
	}
	kind, text := line[0], strings.TrimSpace(line[1:])
	switch size, _ := strconv.Atoi(text); {
	case kind == '-':
		return "", refusal(text)
	case kind != '$':
		return text, nil
	case size < 0:
		return "", nil
	default:
		bulk := make([]byte, size+2)
		_, err = io.ReadFull(c.replies, bulk)
		return string(bulk[:size]), err
	}
}
