// Package cacheline keeps the memory of different threads apart.
package cacheline

import "unsafe"

// gap is two cache lines, which processors fetch as a pair.
const gap = 128

// Make makes a slice with no other data in its cache lines. The allocator packs small slices of one
// size together, and a line that one thread writes at every move stalls any other that uses it.
func Make[T any](length int) []T {
	var element T
	margin := 1 + gap/int(unsafe.Sizeof(element))
	return make([]T, margin+length+margin)[margin:][:length:length]
}

// New is Make for one value.
func New[T any](value T) *T {
	place := &Make[T](1)[0]
	*place = value
	return place
}
