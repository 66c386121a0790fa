package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// headBytes is how much of a file decides its encoding, line ends and separator.
const headBytes = 32 << 10

// Decode undoes byte-order marks, UTF-16, UTF-32, bare carriage returns and the named code page, if
// any. It also returns the start of the text.
func Decode(source io.Reader, codePage string) (io.Reader, []byte, error) {
	text, head, err := peek(source)
	if err != nil {
		return nil, nil, err
	}
	marked := markedEncoding(head)
	if marked == nil && codePage != "" {
		if marked, err = namedEncoding(codePage); err != nil {
			return nil, nil, err
		}
	}
	through := func(step transform.Transformer) {
		text, head, err = peek(transform.NewReader(text, step))
	}
	if marked != nil {
		through(marked.NewDecoder())
	}
	if err == nil && bytes.IndexByte(head, '\n') < 0 && bytes.IndexByte(bytes.TrimSuffix(head, []byte("\r")), '\r') >= 0 {
		through(runes.Map(returnToNewline))
	}
	if err == nil && bytes.IndexByte(head, 0) >= 0 {
		err = errors.New("this is not a text file")
	}
	return text, head, err
}

// peek takes no more memory than the file has, since a library folder holds thousands of small ones.
func peek(source io.Reader) (whole io.Reader, head []byte, err error) {
	head, err = io.ReadAll(io.LimitReader(source, headBytes))
	if len(head) < headBytes {
		return bytes.NewReader(head), head, err
	}
	return io.MultiReader(bytes.NewReader(head), source), head, err
}

func returnToNewline(r rune) rune {
	if r == '\r' {
		return '\n'
	}
	return r
}

func markedEncoding(head []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		return unicode.UTF8BOM
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), len(head) >= 4 && head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(head) >= 4 && head[0] == 0 && head[1] != 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

func namedEncoding(name string) (encoding.Encoding, error) {
	found, err := htmlindex.Get(strings.ToLower(name))
	if err != nil {
		return nil, fmt.Errorf("unknown encoding %q: try windows-1250, windows-1252 or windows-1254", name)
	}
	return found, nil
}
