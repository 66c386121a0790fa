package remote

import (
	"bytes"
	"compress/flate"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	// taskHeader changes whenever the same task would get another answer.
	taskHeader = "backhaul-task-7\n"
	// maxTaskBytes bounds a task after decompression.
	maxTaskBytes = 256 << 20
)

func pack(t *task) ([]byte, error) {
	packed := bytes.NewBufferString(taskHeader)
	writer, err := flate.NewWriter(packed, flate.BestSpeed)
	if err != nil {
		return nil, err
	}
	err = errors.Join(gob.NewEncoder(writer).Encode(t), writer.Close())
	return packed.Bytes(), err
}

// Answer searches a task. The answer is JSON, which unlike gob has the same bytes in every process.
func Answer(ctx context.Context, packed []byte) ([]byte, error) {
	body, known := bytes.CutPrefix(packed, []byte(taskHeader))
	if !known {
		return nil, errors.New("not a search task of this release")
	}
	var t task
	if err := gob.NewDecoder(io.LimitReader(flate.NewReader(bytes.NewReader(body)), maxTaskBytes)).Decode(&t); err != nil {
		return nil, fmt.Errorf("damaged search task: %w", err)
	}
	var answer model.Plan
	var err error
	panicked := run.Parallel(1, 1, func(int) { answer.Routes, err = t.search(ctx) })
	err = errors.Join(err, panicked)
	if err != nil {
		return nil, fmt.Errorf("search task: %w", err)
	}
	return json.Marshal(answer)
}
