// Package reuse lets workers keep their buffers from one target to the next.
package reuse

import "slices"

// Resize returns s with length n and undefined content.
func Resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
