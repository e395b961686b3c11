//go:build !unix

package host

import "math"

func descriptorLimit() int { return math.MaxInt }
