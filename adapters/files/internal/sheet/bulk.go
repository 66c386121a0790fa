package sheet

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

const (
	maxUnpackedBytes = 128 << 20
	// maxHeldTags bounds the XML outside the tabs, such as styles and strings, which excelize holds whole.
	maxHeldTags = 1_500_000
	// maxRowTags allows every column a formula and a value.
	maxRowTags = 16_384 * 8
)

var errBulky = errors.New("the workbook is too large (128 MB unpacked, about 350,000 different texts): split it, or save it as CSV")

// checkBulk counts a workbook's XML tags before it is parsed, since a tag of four bytes can take
// hundreds in memory.
func checkBulk(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return errors.New("this is not an .xlsx workbook, or it is cut short")
	}
	bytesLeft, tagsLeft := uint64(maxUnpackedBytes), maxHeldTags
	for _, part := range archive.File {
		if part.UncompressedSize64 > bytesLeft {
			return errBulky
		}
		bytesLeft -= part.UncompressedSize64
	}
	for _, part := range archive.File {
		if err := countTags(part, &tagsLeft); err != nil {
			return err
		}
	}
	return nil
}

func countTags(part *zip.File, tagsLeft *int) error {
	source, err := part.Open()
	if err != nil {
		return err
	}
	defer source.Close()
	xml, isTab, inRow := bufio.NewReader(source), strings.HasPrefix(part.Name, "xl/worksheets/"), 0
	for *tagsLeft >= 0 && inRow <= maxRowTags {
		tag, err := xml.ReadSlice('<')
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, bufio.ErrBufferFull):
		case err != nil:
			return err
		case !isTab:
			*tagsLeft--
		case bytes.HasPrefix(tag, []byte("row")) || bytes.HasPrefix(tag, []byte("x:row")):
			inRow = 0
		default:
			inRow++
		}
	}
	return errBulky
}
