package anneal

import "unsafe"

// cacheGap is two cache lines, which processors fetch as a pair.
const cacheGap = 128

// unshared makes a slice with no other data in its cache lines. The allocator packs small slices of
// one size together, and a line that one worker writes at every move stalls any other that uses it.
func unshared[T any](length int) []T {
	var element T
	margin := 1 + cacheGap/int(unsafe.Sizeof(element))
	return make([]T, margin+length+margin)[margin:][:length:length]
}
