package httpapi

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"strconv"
	"time"

	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// statusCallerLeft is nginx's code for a request that its caller gave up.
const statusCallerLeft = 499

// recorder notes a reply's status, which is zero until something is sent.
type recorder struct {
	http.ResponseWriter
	status int
	// confirm, if set, is called before anything is sent. If it fails, nothing is, and refusal says why.
	confirm func() error
	refusal error
}

func (r *recorder) WriteHeader(status int) {
	if r.confirm != nil {
		r.refusal, r.confirm = r.confirm(), nil
	}
	if r.refusal == nil {
		r.status = status
		r.ResponseWriter.WriteHeader(status)
	}
}

func (r *recorder) Write(data []byte) (int, error) {
	if r.status == 0 {
		r.WriteHeader(http.StatusOK)
	}
	if r.refusal != nil {
		return 0, r.refusal
	}
	// A caller that stops reading must not hold the store open for ever. A fixed limit on the whole
	// answer would cut off long runs and large backups.
	if err := http.NewResponseController(r.ResponseWriter).SetWriteDeadline(time.Now().Add(writeTimeout)); err != nil {
		return 0, err
	}
	return r.ResponseWriter.Write(data)
}

type errorBody struct {
	Error string `json:"error"`
}

func badRequest(err error) error { return guard.Refuse(http.StatusBadRequest, "%v", err) }

func statusOf(err error) int {
	if refusal, ok := errors.AsType[*guard.Refusal](err); ok {
		return refusal.Status
	}
	for _, known := range []struct {
		cause  error
		status int
	}{
		{store.ErrFull, http.StatusInsufficientStorage},
		{daemon.ErrNoPlan, http.StatusUnprocessableEntity},
		{daemon.ErrBadRetraction, http.StatusBadRequest},
		{daemon.ErrBadEdit, http.StatusBadRequest},
		{daemon.ErrBadPeriod, http.StatusBadRequest},
		{daemon.ErrConflict, http.StatusConflict},
		{daemon.ErrNotFound, http.StatusNotFound},
		{store.ErrArchived, http.StatusGone},
		{daemon.ErrBusy, http.StatusConflict},
		{daemon.ErrClosed, http.StatusServiceUnavailable},
		{daemon.ErrStandby, http.StatusServiceUnavailable},
		{context.Canceled, statusCallerLeft},
	} {
		if errors.Is(err, known.cause) {
			return known.status
		}
	}
	return http.StatusInternalServerError
}

func writeError(w http.ResponseWriter, err error) {
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		err = guard.Refuse(http.StatusRequestEntityTooLarge, "the request is larger than %d bytes (http.max_body); send it in parts", tooLarge.Limit)
	}
	w.Header().Del("Content-Disposition")
	w.Header().Del("Content-Encoding")
	w.Header().Del("Location")
	_ = writeJSON(w, statusOf(err), errorBody{err.Error()}) // There is no one left to tell.
}

func writeJSON(w http.ResponseWriter, status int, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, err = w.Write(append(body, '\n'))
	return err
}

// answerWith sends the result of a call, as in answerWith(w)(daemon.Status()).
func answerWith(w http.ResponseWriter) func(any, error) error {
	return func(value any, err error) error {
		if err != nil {
			return err
		}
		return writeJSON(w, http.StatusOK, value)
	}
}

func asDownload(w http.ResponseWriter, mediaType, name string) {
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// parameters reads a query, and keeps the first error.
type parameters struct {
	request *http.Request
	err     error
}

func (p *parameters) text(name string) string { return p.request.URL.Query().Get(name) }

// flag is true if it is given without a value, too.
func (p *parameters) flag(name string) bool {
	return p.request.URL.Query().Has(name) && (p.text(name) == "" || parsed(p, name, "true or false", strconv.ParseBool))
}

func (p *parameters) number(name string) uint64 {
	return parsed(p, name, "a whole number", func(text string) (uint64, error) { return strconv.ParseUint(text, 10, 63) })
}

func (p *parameters) date(name string) events.Date {
	return parsed(p, name, "a date such as 2027-01-04", events.ParseDate)
}

func (p *parameters) duration(name string) time.Duration {
	return parsed(p, name, "a duration such as 60s or 10m", time.ParseDuration)
}

// parsed returns the zero value for a parameter that is not given.
func parsed[T any](p *parameters, name, expected string, parse func(string) (T, error)) (value T) {
	text := p.text(name)
	if text == "" || p.err != nil {
		return value
	}
	value, err := parse(text)
	if err != nil {
		p.err = badRequest(fmt.Errorf("%s: expected %s, found %q", name, expected, text))
	}
	return value
}
