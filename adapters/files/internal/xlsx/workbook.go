// Package xlsx reads the cells of a workbook row by row. Unlike excelize's row reader, it tells what
// kind of value a cell holds, and whether the cell is merged, hidden or a formula without a result.
package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

const (
	maxUnpackedBytes = 128 << 20
	// maxEntries bounds every list that is held whole, such as texts, styles and merged ranges.
	maxEntries = 2_000_000
	// maxCells counts empty cells too, since a few bytes can place a value in the last of 16,384 columns.
	maxCells = 20_000_000
	// daysFrom1900To1904 separates the two epochs from which workbooks count dates.
	daysFrom1900To1904 = 1462
)

var errTooLarge = errors.New("the workbook is too large (128 MB unpacked, 2 million different texts, 20 million cells): split it, or save it as CSV")

// Workbook is an open .xlsx file.
type Workbook struct {
	Tabs []Tab
	// EpochShift turns the workbook's count of days into the usual one, which begins in 1900.
	EpochShift int
	// Uncalculated says that the program that wrote the workbook left the formulas for the reader to calculate.
	Uncalculated bool
	// Manual says that formulas are calculated only when the user asks.
	Manual bool

	parts  map[string]*zip.File
	texts  []string
	styles []style
}

// Tab is one worksheet.
type Tab struct {
	Name   string
	Hidden bool
	part   string
}

// Open reads what the tabs share.
func Open(data []byte) (*Workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errors.New("this is not an .xlsx workbook, or it is cut short")
	}
	w, bytesLeft := &Workbook{parts: map[string]*zip.File{}}, uint64(maxUnpackedBytes)
	for _, part := range archive.File {
		if part.UncompressedSize64 > bytesLeft {
			return nil, errTooLarge
		}
		bytesLeft -= part.UncompressedSize64
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	var main string
	err = w.eachRelation("", func(_, kind, target string) {
		if kind == "officeDocument" {
			main = target
		}
	})
	if err != nil || !strings.HasSuffix(main, ".xml") {
		return nil, errors.New("this is not an .xlsx workbook: save an .ods or .xlsb file as .xlsx, and unpack a zip file")
	}
	return w, w.readMain(main)
}

func (w *Workbook) readMain(main string) error {
	tabParts, sharedParts := map[string]string{}, map[string]string{}
	err := w.eachRelation(main, func(id, kind, target string) {
		if kind == "worksheet" {
			tabParts[id] = target
		} else {
			sharedParts[kind] = target
		}
	})
	if err != nil {
		return err
	}
	err = w.eachElement(main, func(x *scanner) {
		switch x.name {
		case "workbookPr":
			if x.flag("date1904") {
				w.EpochShift = daysFrom1900To1904
			}
		case "calcPr":
			w.Uncalculated, w.Manual = x.flag("fullCalcOnLoad"), x.attribute("calcMode") == "manual"
		case "sheet":
			// Each part is read once, however many tabs a damaged workbook points to it.
			if id, state := x.attribute("id"), x.attribute("state"); tabParts[id] != "" {
				w.Tabs = append(w.Tabs, Tab{x.attribute("name"), state != "" && state != "visible", tabParts[id]})
				delete(tabParts, id)
			}
		}
	})
	return errors.Join(err, w.readTexts(sharedParts["sharedStrings"]), w.readStyles(sharedParts["styles"]))
}

// eachRelation visits the parts that a part refers to. The empty name stands for the whole file.
func (w *Workbook) eachRelation(part string, visit func(id, kind, target string)) error {
	folder, name := path.Split(part)
	return w.eachElement(folder+"_rels/"+name+".rels", func(x *scanner) {
		if x.name != "Relationship" {
			return
		}
		target, absolute := strings.CutPrefix(x.attribute("Target"), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		visit(x.attribute("Id"), path.Base(x.attribute("Type")), target)
	})
}

func (w *Workbook) readTexts(part string) error {
	if part == "" {
		return nil
	}
	return w.eachElement(part, func(x *scanner) {
		if x.name != "si" {
			return
		}
		if w.texts = append(w.texts, x.richText()); len(w.texts) > maxEntries {
			x.err = errTooLarge
		}
	})
}

// eachElement visits the start of every element in a part.
func (w *Workbook) eachElement(part string, visit func(*scanner)) error {
	content, err := w.unpack(part)
	if err != nil {
		return err
	}
	x := newScanner(content)
	for x.nextStart("") {
		visit(x)
	}
	return x.err
}

func (w *Workbook) unpack(name string) ([]byte, error) {
	part := w.parts[strings.ToLower(name)]
	if part == nil {
		return nil, damaged(fmt.Errorf("it lacks the part %.80q", name))
	}
	source, err := part.Open()
	if err != nil {
		return nil, damaged(err)
	}
	defer source.Close()
	// Reading to the end verifies the checksum.
	content := bytes.NewBuffer(make([]byte, 0, part.UncompressedSize64+bytes.MinRead))
	if _, err := io.Copy(content, source); err != nil {
		return nil, damaged(err)
	}
	return content.Bytes(), nil
}

func damaged(cause error) error { return fmt.Errorf("the workbook is damaged: %w", cause) }
