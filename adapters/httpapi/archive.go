package httpapi

import (
	"context"
	"net/http"
	"path/filepath"
	"strconv"
	"time"
)

// DefaultKeepDays is the age up to which archiving leaves records in the store, unless told otherwise.
const DefaultKeepDays = 90

// Archived says how many records went to which folder of the daemon's machine.
type Archived struct {
	Moved  uint64 `json:"moved"`
	Folder string `json:"folder"`
}

func (a *api) archive(w http.ResponseWriter, r *http.Request) error {
	query, keepDays := parameters{request: r}, uint64(DefaultKeepDays)
	if query.text("keep_days") != "" {
		keepDays = parsed(&query, "keep_days", "a number of days", func(text string) (uint64, error) { return strconv.ParseUint(text, 10, 20) })
	}
	if query.err != nil {
		return query.err
	}
	moved, err := a.Store.Archive(time.Now().AddDate(0, 0, -int(keepDays)))
	return answerWith(w)(Archived{moved, filepath.Join(a.Store.Dir(), "archive")}, err)
}

// Archive has the daemon move the records older than keepDays into its archive folder.
func (c *Client) Archive(ctx context.Context, keepDays int) (Archived, error) {
	return call[Archived](ctx, c, http.MethodPost, withQuery("/v1/archive", "keep_days", strconv.Itoa(keepDays)))
}
