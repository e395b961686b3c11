package rdb

import "strconv"

// cursor walks bytes in memory. Going past their end sets overrun and yields nothing.
type cursor struct {
	rest    []byte
	overrun bool
}

func (c *cursor) fail() { c.rest, c.overrun = nil, true }

func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.fail()
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) byte() byte { return byte(c.uint(1)) }

// uint decodes a little-endian integer of up to four bytes.
func (c *cursor) uint(width int) (n int) {
	for i, b := range c.take(width) {
		n |= int(b) << (8 * i)
	}
	return n
}

// decimal decodes a signed little-endian integer, and returns its digits.
func (c *cursor) decimal(width int) string { return strconv.FormatInt(signed(c.take(width)), 10) }
