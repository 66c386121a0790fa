package run

import (
	"slices"
	"strings"
	"testing"
)

func TestBalanceBeginsEveryLoopOnceAndRunsItToItsEnd(t *testing.T) {
	var pool Threads
	for round := range 200 {
		count, threads := 1+round%5, 1+round%7
		loops, calls := make([]Loop, count), make([][]int64, count)
		for i := range loops {
			work := int64((round + i) % 9 * 50)
			loops[i] = Loop{
				Work:     work,
				Begin:    func() { calls[i] = append(calls[i], -work-1) },
				RunUntil: func(left int64) { calls[i] = append(calls[i], -left) },
			}
		}
		if err := pool.Balance(loops, threads); err != nil {
			t.Fatal(err)
		}
		for i, seen := range calls {
			if len(seen) < 2 || seen[0] != -loops[i].Work-1 || seen[1] == seen[0] || !slices.IsSorted(seen) || seen[len(seen)-1] != 0 {
				t.Fatalf("%d loops on %d threads: one of %d had the calls %v", count, threads, loops[i].Work, seen)
			}
		}
	}
}

func TestBalanceReportsAPanicInEitherHalf(t *testing.T) {
	for _, fatal := range []int64{1000 - sliceWork, 0} {
		loop := Loop{Work: 1000, Begin: func() {}, RunUntil: func(left int64) {
			if left == fatal {
				panic("out of luck")
			}
		}}
		if err := new(Threads).Balance([]Loop{loop, loop}, 2); err == nil || !strings.Contains(err.Error(), "out of luck") {
			t.Errorf("with %d left: error %v", fatal, err)
		}
	}
}

func TestTrailingLoopsGetTheFastestThreads(t *testing.T) {
	for _, c := range []struct {
		left []int64
		want []int
	}{
		{[]int64{400, 600}, []int{1, 0}},
		{[]int64{510, 490}, []int{0, 1}},
		{[]int64{0, 0}, []int{0, 1}},
		{[]int64{700, 500, 300}, []int{2, 1, 0}},
		{[]int64{600, 200, 800, 400}, []int{3, 2, 1, 0}},
		{[]int64{505, 200, 800, 495}, []int{0, 2, 1, 3}},
	} {
		if got := handOver(c.left); !slices.Equal(got, c.want) {
			t.Errorf("with %v left the threads go on with %v, want %v", c.left, got, c.want)
		}
	}
}
