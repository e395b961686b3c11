package script

import (
	"container/list"
	"crypto/sha1"
	"encoding/hex"
	"strings"
)

// maxEvalScripts is how many scripts stay cached for having been run by EVAL.
// Those that SCRIPT LOAD took are never evicted.
const maxEvalScripts = 500

// cached is a script in the cache. Its name is its digest.
type cached struct {
	program
	source string
	// recency is its place among the evictable scripts, if it is one.
	recency *list.Element
}

// cache holds the scripts of EVAL and SCRIPT LOAD. Its zero value is empty.
type cache struct {
	world       *world
	byDigest    map[string]*cached
	bySource    map[string]*cached // spares EVAL the digest
	evictable   list.List          // least recently used first
	sourceBytes int
	evicted     int
}

func digest(s string) string {
	sum := sha1.Sum([]byte(s))
	return hex.EncodeToString(sum[:])
}

func (c *cache) find(digest string) *cached {
	if s := c.byDigest[digest]; s != nil {
		return s
	}
	return c.byDigest[strings.ToLower(digest)]
}

func (c *cache) add(s *cached) {
	if c.byDigest == nil {
		c.byDigest, c.bySource = map[string]*cached{}, map[string]*cached{}
	}
	c.byDigest[s.name], c.bySource[s.source] = s, s
	c.sourceBytes += len(s.source)
}

// expose makes a script evictable, in place of the least recently used if need be.
func (c *cache) expose(s *cached) {
	if c.evictable.Len() >= maxEvalScripts {
		oldest := c.evictable.Remove(c.evictable.Front()).(*cached)
		delete(c.byDigest, oldest.name)
		delete(c.bySource, oldest.source)
		c.sourceBytes -= len(oldest.source)
		c.evicted++
	}
	s.recency = c.evictable.PushBack(s)
}

func (c *cache) pin(s *cached) {
	if s.recency != nil {
		c.evictable.Remove(s.recency)
		s.recency = nil
	}
}

func (c *cache) touch(s *cached) {
	if s.recency != nil {
		c.evictable.MoveToBack(s.recency)
	}
}

func (c *cache) flush() { *c = cache{evicted: c.evicted} }
