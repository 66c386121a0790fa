package lns

import (
	"bytes"
	"compress/flate"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	// taskHeader changes whenever the same task would get another answer.
	taskHeader = "backhaul-task-5\n"
	// maxTaskBytes bounds a task after decompression.
	maxTaskBytes = 256 << 20
)

func pack(task *anneal.Task) ([]byte, error) {
	packed := bytes.NewBufferString(taskHeader)
	writer, err := flate.NewWriter(packed, flate.BestSpeed)
	if err != nil {
		return nil, err
	}
	err = errors.Join(gob.NewEncoder(writer).Encode(task), writer.Close())
	return packed.Bytes(), err
}

// SearchTask answers a task. The answer is JSON, which unlike gob has the same bytes in every process.
func SearchTask(ctx context.Context, packed []byte) ([]byte, error) {
	body, known := bytes.CutPrefix(packed, []byte(taskHeader))
	if !known {
		return nil, errors.New("not a search task of this release")
	}
	var task anneal.Task
	if err := gob.NewDecoder(io.LimitReader(flate.NewReader(bytes.NewReader(body)), maxTaskBytes)).Decode(&task); err != nil {
		return nil, fmt.Errorf("damaged search task: %w", err)
	}
	var answer model.Plan
	var err error
	panicked := run.Parallel(1, 1, func(int) { answer.Routes, err = task.Search(ctx) })
	if err = errors.Join(err, panicked); err != nil {
		return nil, fmt.Errorf("search task: %w", err)
	}
	return json.Marshal(answer)
}

func unpackRoutes(answer []byte) ([]model.Route, error) {
	var plan model.Plan
	err := json.Unmarshal(answer, &plan)
	return plan.Routes, err
}
