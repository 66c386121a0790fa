package batch_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/adapters/httpapi/internal/batch"
)

var examples = []struct{ name, text, want string }{
	{"lines", "{\"a\":1}\r\n\r\n {\"b\":2} \r\n", `1:{"a":1} 3:{"b":2}`},
	{"old Mac line ends", "{}\r{}\r", `1:{} 2:{}`},
	{"a broken line spares the next", "{\"a\":\n{\"b\":2}\nnonsense\n{}", `1:{"a": 2:{"b":2} 3:nonsense 4:{}`},
	{"indented objects", "{\n \"a\": [\n  {}\n ]\n}\n{\n}\n", "1:{\n \"a\": [\n  {}\n ]\n} 6:{\n}"},
	{"an array", "[\n {\"a\":1},\n\n 7\n]", `2:{"a":1} 4:7`},
	{"a stray array among lines", "[1]\n{}", `1:[1] 2:{}`},
	{"UTF-8 with a mark", "\xef\xbb\xbf{}", `1:{}`},
	{"UTF-16", "\xff\xfe{\x00}\x00\n\x00", `1:{}`},
	{"nothing", " \n", ``},
}

func TestSplit(t *testing.T) {
	for _, example := range examples {
		found, err := batch.Split([]byte(example.text), 10)
		var parts []string
		for _, event := range found {
			parts = append(parts, fmt.Sprintf("%d:%s", event.Line, event.Text))
		}
		if got := strings.Join(parts, " "); err != nil || got != example.want {
			t.Errorf("%s: got %q, %v; want %q", example.name, got, err, example.want)
		}
	}
}

func TestABrokenArrayIsRefusedWithItsLine(t *testing.T) {
	if _, err := batch.Split([]byte("[\n{},\n{,\n{}]"), 10); err == nil || !strings.HasPrefix(err.Error(), "line 3:") {
		t.Errorf("got %v", err)
	}
}

func TestTheNumberOfEventsIsLimited(t *testing.T) {
	for _, text := range []string{"[1,2,3]", "1\n2\n3"} {
		if _, err := batch.Split([]byte(text), 2); !errors.Is(err, batch.ErrTooMany) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func FuzzSplit(f *testing.F) {
	for _, example := range examples {
		f.Add([]byte(example.text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		found, _ := batch.Split(text, 100)
		for i, event := range found {
			if len(event.Text) == 0 || i > 0 && event.Line < found[i-1].Line {
				t.Fatalf("event %d is %+v", i, event)
			}
		}
	})
}
