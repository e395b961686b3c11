// Command shop is the test of a small application, for explore to find its four
// bugs. Each is marked BUG, beside what -mended does instead.
package main

import (
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"os"
	"strings"
)

var mended = flag.Bool("mended", false, "run without the bugs")

const readScript = "return redis.call('GET', KEYS[1])"

func main() {
	flag.Parse()
	c := newClient(strings.Split(os.Getenv("SHARDLAB_NODES"), ","))
	var err error
	if flag.NArg() > 0 { // Other tests have it send one command, with no retry.
		c.attempts = 1
		_, err = c.do(flag.Args()...)
	} else {
		err = checkout(c, "{order:"+strings.ToLower(rand.Text()[:8])+"}")
	}
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

func checkout(c *client, order string) error {
	for _, worker := range []string{"first", "second"} {
		switch locked, err := lock(c, order, worker); {
		case err != nil:
			return err
		case locked && worker == "second":
			return errors.New("two workers hold the lock")
		}
	}
	if err := charge(c, order); err != nil {
		return err
	}
	got, err := total(c, order)
	if err == nil && got != "10" {
		err = fmt.Errorf("expected 10, got %s", got)
	}
	return err
}

func lock(c *client, order, worker string) (locked bool, err error) {
	write := c.do // BUG: the lock is lost if its primary crashes before a replica has it.
	if *mended {
		write = c.replicate
	}
	holder, err := write("SET", order+":lock", worker, "NX", "GET")
	return holder == "" || holder == worker, err
}

func charge(c *client, order string) (err error) {
	if *mended {
		_, err = c.replicate("SET", order+":total", "10")
	} else {
		_, err = c.do("INCRBY", order+":total", "10") // BUG: the client's retry counts it twice.
	}
	return err
}

func total(c *client, order string) (string, error) {
	sha, err := c.do("SCRIPT", "LOAD", readScript)
	if err != nil {
		return "", err
	}
	got, err := c.do("EVALSHA", sha, "1", order+":total")
	if *mended && hasCode(err, "NOSCRIPT") { // BUG: a new primary does not have the script.
		return c.do("EVAL", readScript, "1", order+":total")
	}
	return got, err
}
