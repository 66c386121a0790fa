package wire

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPartsJoinWhenRepeatedAndMixed(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var cut func(Record) []Record
	cut = func(record Record) (parts []Record) {
		for _, half := range halve(record) {
			if len(half.Value) > 8 && random.IntN(2) == 0 {
				parts = append(parts, cut(half)...)
			} else {
				parts = append(parts, half)
			}
		}
		return parts
	}
	for range 200 {
		var writers [2][]Record
		for i := range writers {
			record := Record{Key: []byte{byte(i)}, Value: slices.Repeat([]byte{byte(i), 2, 3, 4, 5, 6, 7}, 30)}
			interrupted := cut(record)
			writers[i] = append(interrupted[:random.IntN(len(interrupted))], cut(record)...)
		}
		var parts assembler
		var whole []Record
		for len(writers[0])+len(writers[1]) > 0 {
			if i := random.IntN(2); len(writers[i]) > 0 {
				whole, writers[i] = append(whole, parts.join(writers[i][:1])...), writers[i][1:]
			}
		}
		if len(whole) != 2 || parts.held != 0 {
			t.Fatalf("got %d values, with %d bytes left over", len(whole), parts.held)
		}
		for _, record := range whole {
			if !bytes.Equal(record.Value, slices.Repeat([]byte{record.Key[0], 2, 3, 4, 5, 6, 7}, 30)) || len(record.Headers) > 0 {
				t.Fatalf("got %+v", record)
			}
		}
	}
}
