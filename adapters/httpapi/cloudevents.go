package httpapi

import (
	"bytes"
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/batch"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

// postEvents follows the CloudEvents HTTP binding, and also takes whole events under any media type.
func (a *api) postEvents(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	options := daemon.Batch{DryRun: query.flag("dry_run"), Atomic: query.flag("atomic")}
	body, err := readBody(r)
	if err = cmp.Or(query.err, err); err != nil {
		return err
	}
	switch {
	case inBinaryMode(r.Header):
		return a.ingest(w, r, options, []batch.Event{{Line: 1, Text: events.Structured(attributesOf(r.Header), body)}}, files.Sheet{})
	case isEmptyBatch(body):
		return a.ingest(w, r, options, nil, files.Sheet{})
	}
	return a.ingestText(w, r, options, "the request", body)
}

// inBinaryMode lets the media type decide, because a structured request may repeat its attributes as headers.
func inBinaryMode(header http.Header) bool {
	structured := strings.HasPrefix(strings.ToLower(header.Get("Content-Type")), "application/cloudevents")
	return !structured && header.Get("Ce-Specversion") != ""
}

func isEmptyBatch(body []byte) bool {
	rest, isArray := bytes.CutPrefix(bytes.TrimSpace(body), []byte("["))
	return isArray && string(bytes.TrimSpace(rest)) == "]"
}

// attributesOf reads the attributes of an event in the binary mode.
func attributesOf(header http.Header) map[string]string {
	attributes := map[string]string{}
	for key := range header {
		if name, ok := strings.CutPrefix(strings.ToLower(key), "ce-"); ok {
			attributes[name] = percentDecoded(unquoted(header.Get(key)))
		}
	}
	return attributes
}

// unquoted reads a quoted string of RFC 9110, and leaves any other value as it is.
func unquoted(value string) string {
	if !strings.HasPrefix(value, `"`) {
		return value
	}
	var content []byte
	for i, last := 1, len(value)-1; i <= last; i++ {
		switch {
		case value[i] == '"' && i == last:
			return string(content)
		case value[i] == '"':
			return value
		case value[i] == '\\' && i < last:
			i++
		}
		content = append(content, value[i])
	}
	return value
}

// percentDecoded takes a value such as "100%" as it is, since many senders encode nothing.
func percentDecoded(value string) string {
	if decoded, err := url.PathUnescape(value); err == nil {
		return decoded
	}
	return value
}
