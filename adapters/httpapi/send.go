package httpapi

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"strconv"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/batch"
)

// Send returns once a file's events are durable. Rejected events are no error. A file of events that
// is too large for one request goes in parts; after an error, sending it again does no harm.
func (c *Client) Send(ctx context.Context, upload Upload) (Intake, error) {
	intake, err := c.post(ctx, upload.Content, "/v1/files?"+upload.query())
	// Neither a spreadsheet nor a strict upload can go in parts, since each is applied whole or not at all.
	if !refusedWith(err, http.StatusRequestEntityTooLarge) || files.IsSheet(upload.Name, upload.Content) || upload.Choices.Strict {
		return intake, err
	}
	all, err := batch.Split(upload.Content, math.MaxInt)
	if err != nil {
		return intake, fmt.Errorf("%s, %w", upload.Name, err)
	}
	intake = Intake{Stored: !upload.DryRun, Types: map[string]int{}, Problems: []Problem{}}
	for size := min(len(all), maxEventsPerRequest); len(all) > 0; {
		part := all[:min(size, len(all))]
		text, lines := pack(part)
		switch answer, err := c.post(ctx, text, withQuery("/v1/events", "dry_run", strconv.FormatBool(upload.DryRun))); {
		case refusedWith(err, http.StatusRequestEntityTooLarge) && len(part) > 1:
			size = len(part) / 2
		case err != nil:
			return intake, fmt.Errorf("from line %d on: %w", part[0].Line, err)
		default:
			intake.add(answer, lines)
			all = all[len(part):]
		}
	}
	return intake, nil
}

func (c *Client) post(ctx context.Context, content []byte, path string) (intake Intake, err error) {
	var answer bytes.Buffer
	err = c.do(ctx, http.MethodPost, path, content, &answer)
	if refusal, refused := errors.AsType[*refusedError](err); refused && refusal.status == http.StatusUnprocessableEntity {
		return intake, c.decode(refusal.body, &intake)
	} else if err != nil {
		return intake, err
	}
	return intake, c.decode(answer.Bytes(), &intake)
}

// pack joins events, and maps their lines in the new text to those in the file.
func pack(part []batch.Event) (text []byte, lines map[int]int) {
	lines = make(map[int]int, len(part))
	line := 1
	for _, event := range part {
		lines[line] = event.Line
		text = append(append(text, event.Text...), '\n')
		line += 1 + bytes.Count(event.Text, []byte("\n"))
	}
	return text, lines
}

func (in *Intake) add(part Intake, lines map[int]int) {
	in.Accepted += part.Accepted
	in.Duplicate += part.Duplicate
	in.Waiting += part.Waiting
	in.Rejected += part.Rejected
	in.Warned += part.Warned
	in.Uploads = append(in.Uploads, part.Uploads...)
	for eventType, count := range part.Types {
		in.Types[eventType] += count
	}
	for _, problem := range part.Problems {
		problem.Line = lines[problem.Line]
		in.Problems = append(in.Problems, problem)
	}
}
