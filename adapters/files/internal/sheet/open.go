package sheet

import (
	"bytes"
	"fmt"
	"io"
	"regexp"

	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
)

// File is a CSV file or a workbook.
type File struct {
	// Tables has the one table of a CSV file, or the visible tabs of a workbook. They share their Faults.
	Tables []*Table
	// HiddenTabs names the others.
	HiddenTabs []string
	// StaleFormulas says that the results saved with the formulas may be out of date.
	StaleFormulas bool
}

// IsWorkbook recognises an Excel file, old or new, by its first bytes.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || isOldWorkbook(data)
}

func isOldWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) }

// markup matches the start of the web pages and XML files that ERP systems export under the name .xls.
var markup = regexp.MustCompile(`(?i)^\s*(<\?xml|<html|<!doctype|<table|<meta|mime-version:)`)

// Open finds the tables of a file.
func Open(name string, data []byte, options Options, faults *Faults) (File, error) {
	switch {
	case isOldWorkbook(data):
		return File{}, fmt.Errorf("%s is an old .xls file or has a password: save it as .xlsx without one", name)
	case IsWorkbook(data):
		return openWorkbook(name, data, options, faults)
	}
	if _, head, _ := Decode(bytes.NewReader(data), ""); markup.Match(head) {
		return File{}, fmt.Errorf("%s is a web page or an XML file: open it in a spreadsheet program, and save it as .xlsx", name)
	}
	table, err := OpenCSV(name, func() (io.Reader, error) { return bytes.NewReader(data), nil }, options, faults)
	return File{Tables: []*Table{table}}, err
}

func openWorkbook(name string, data []byte, options Options, faults *Faults) (File, error) {
	book, err := xlsx.Open(data)
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	file := File{StaleFormulas: book.Uncalculated || book.Manual}
	for _, tab := range book.Tabs {
		if tab.Hidden {
			file.HiddenTabs = append(file.HiddenTabs, tab.Name)
			continue
		}
		start := func() (rowSource, error) {
			rows, err := book.Rows(tab)
			return rows, err
		}
		file.Tables = append(file.Tables, &Table{
			Name: name + ", tab " + Quote(tab.Name), Tab: tab.Name, options: options, faults: faults, start: start, epochShift: book.EpochShift,
		})
	}
	return file, nil
}
