package intake

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// What a code can name.
const (
	siteCode      = "site"
	commodityCode = "commodity"
	vehicleCode   = "vehicle"
)

var codeNouns = []string{siteCode, commodityCode, vehicleCode}

// UnknownCode is a site, a commodity or a vehicle type that a file speaks of, and that neither it nor the daemon defines.
type UnknownCode struct {
	// Kind is "site", "commodity" or "vehicle".
	Kind string `json:"kind"`
	Code string `json:"code"`
	// Place names the first cell that has it, and Count is the number of such cells.
	Place string `json:"place"`
	Count int    `json:"count"`
	// Nearest is the known code that was probably meant, if any is near.
	Nearest string `json:"nearest,omitempty"`
}

// codeBook holds a codeList for each thing that a code can name.
type codeBook map[string]*codeList

type codeList struct {
	// inForce gives the name for each code that the daemon knows.
	inForce map[string]string
	// defined are the codes that the file defines, and mentioned those that it speaks of, with how often.
	defined, mentioned groups[string, int]
}

func newCodeBook(inForce []events.Payload) codeBook {
	book := codeBook{}
	for _, noun := range codeNouns {
		book[noun] = &codeList{inForce: map[string]string{}}
	}
	for _, payload := range inForce {
		switch data := payload.(type) {
		case events.Site:
			book[siteCode].inForce[data.Code] = data.Name
		case events.Commodity:
			book[commodityCode].inForce[data.Code] = data.Name
		case events.Vehicle:
			book[vehicleCode].inForce[data.Code] = data.Name
		}
	}
	return book
}

func (c cell) mention(noun string) string { return c.code(c.text(), &c.codes[noun].mentioned) }

// mentionAll reads a list of codes, as in "MEGA, RIGID".
func (c cell) mentionAll(noun string) (codes []any) {
	for text := range strings.FieldsFuncSeq(c.text(), func(r rune) bool { return strings.ContainsRune(",;|\n", r) }) {
		if code := strings.TrimSpace(text); code != "" {
			codes = append(codes, c.code(code, &c.codes[noun].mentioned))
		}
	}
	return codes
}

func (c cell) define(noun string) string { return c.code(c.text(), &c.codes[noun].defined) }

func (c cell) code(code string, seen *groups[string, int]) string {
	if known := seen.byKey[code]; known != nil {
		known.value++
		return known.key
	}
	switch {
	case code == "":
		c.fail("the cell is empty, but needs a code")
	case strings.ContainsFunc(code, unicode.IsControl):
		c.fail("the value %s holds a control character", sheet.Quote(code))
	case len(code) > events.MaxCodeBytes:
		c.fail("the value has %d bytes, the limit is %d", len(code), events.MaxCodeBytes)
	default:
		// The copy lets go of the rest of the row.
		code = strings.Clone(code)
		*seen.of(code, c.Place(c.column)) = 1
	}
	return code
}

// reviewCodes notes the unknown codes, or refuses them under --strict.
func (u *upload) reviewCodes() (unknown []UnknownCode) {
	const mostListed = 50
	if u.HorizonDays == 0 {
		return nil
	}
	unlisted := 0
	for _, noun := range codeNouns {
		list := u.codes[noun]
		u.noteLookalikes(noun, list)
		known := maps.Clone(list.inForce)
		for _, g := range list.defined.list {
			known[g.key] = list.inForce[g.key]
		}
		for _, g := range list.mentioned.list {
			_, isKnown := known[g.key]
			switch {
			case isKnown:
			case len(unknown) == mostListed:
				unlisted++
			default:
				unknown = append(unknown, UnknownCode{noun, g.key, g.place.String(), g.value, nearest(g.key, known)})
				u.reportUnknown(g.place, unknown[len(unknown)-1])
			}
		}
	}
	if unlisted > 0 {
		u.note(sheet.Place{Table: u.name}, "%d more codes are unknown", unlisted)
	}
	return unknown
}

func (u *upload) reportUnknown(place sheet.Place, unknown UnknownCode) {
	text := fmt.Sprintf("the %s %s is unknown", unknown.Kind, sheet.Quote(unknown.Code))
	if unknown.Count > 1 {
		text += fmt.Sprintf(", here and in %d more rows", unknown.Count-1)
	}
	advice := ""
	if unknown.Nearest != "" {
		advice = "; " + didYouMean(unknown.Code, unknown.Nearest)
	}
	if u.Strict {
		u.faults.Add(place, "%s%s", text, advice)
	} else {
		u.note(place, "%s, so its values have no effect until it is defined (--strict refuses such a file)%s", text, advice)
	}
}

// noteLookalikes points out a new code that is a known one without its zeros, or in another letter case.
func (u *upload) noteLookalikes(noun string, list *codeList) {
	bare := map[string]string{}
	for _, code := range slices.Sorted(maps.Keys(list.inForce)) {
		bare[bareCode(code)] = code
	}
	var lookalikes firstAndCount
	for _, g := range list.defined.list {
		if _, exists := list.inForce[g.key]; !exists && bare[bareCode(g.key)] != "" {
			lookalikes.add(g.place, "%s beside %s", sheet.Quote(g.key), sheet.Quote(bare[bareCode(g.key)]))
		}
	}
	if lookalikes.count > 0 {
		u.note(lookalikes.place, "this adds the new %s %s, which differs only in leading zeros, letter case or punctuation", noun, lookalikes)
	}
}

func didYouMean(written, known string) string {
	if strings.TrimLeft(known, "0") == written {
		return fmt.Sprintf("did you mean %s, whose leading zeros a spreadsheet has dropped?", sheet.Quote(known))
	}
	return fmt.Sprintf("did you mean %s?", sheet.Quote(known))
}

// nearestInForce returns nothing for a code that is in force itself.
func (l *codeList) nearestInForce(code string) string {
	if _, exists := l.inForce[code]; exists {
		return ""
	}
	return nearest(code, l.inForce)
}

// bareCode removes what a spreadsheet or a typist changes without meaning to.
func bareCode(code string) string {
	return strings.TrimLeft(sheet.Key(strings.TrimSuffix(strings.TrimSuffix(code, ".0"), ",0")), "0")
}

// nearest returns the known code that needs the fewest changes, unless more than half of it would
// have to change. A name finds its code.
func nearest(written string, known map[string]string) string {
	best, fewest := "", 0
	for _, code := range slices.Sorted(maps.Keys(known)) {
		changes := min(levenshtein.ComputeDistance(sheet.Key(written), sheet.Key(code)), 2*levenshtein.ComputeDistance(bareCode(written), bareCode(code)))
		if known[code] != "" && sheet.Key(known[code]) == sheet.Key(written) {
			changes = 0
		}
		if 2*changes <= max(len(written), len(code)) && (best == "" || changes < fewest) {
			best, fewest = code, changes
		}
	}
	return best
}
