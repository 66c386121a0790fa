package xlsx

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// meaning is what a number format says about the number in a cell.
type meaning int

const (
	plainNumber meaning = iota
	percentage
	calendarDay
	calendarMonth
	// timeOfDay shows 30 hours as 06:00, and duration as 30:00.
	timeOfDay
	duration
)

// style is as much of a cell's look as bears on its value.
type style struct {
	meaning meaning
	// digits is the length to which a whole number is padded with zeros, and prefix the text before it.
	digits int
	prefix string
	struck bool
}

// builtInFormats are the formats that workbooks give by number alone. Dates differ by country, but not in meaning.
var builtInFormats = map[int]string{
	9: "0%", 10: "0.00%", 14: "d/m/y", 15: "d-mmm-y", 16: "d-mmm", 17: "mmm-y", 18: "h:mm", 19: "h:mm:ss",
	20: "h:mm", 21: "h:mm:ss", 22: "d/m/y h:mm", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0",
}

func (w *Workbook) readStyles(part string) error {
	if part == "" {
		return nil
	}
	formats := map[int]style{}
	for id, code := range builtInFormats {
		formats[id] = parseFormat(code)
	}
	var struckFonts []bool
	return w.eachElement(part, func(x *scanner) {
		list := x.name
		if list != "numFmts" && list != "fonts" && list != "cellXfs" {
			return
		}
		for x.nextStart(list) {
			switch {
			case len(formats)+len(struckFonts)+len(w.styles) > maxEntries:
				x.err = errTooLarge
			case x.name == "numFmt":
				formats[x.number("numFmtId")] = parseFormat(x.attribute("formatCode"))
			case x.name == "font":
				struckFonts = append(struckFonts, false)
			case x.name == "strike" && len(struckFonts) > 0:
				struckFonts[len(struckFonts)-1] = x.attribute("val") == "" || x.flag("val")
			case x.name == "xf":
				look, font := formats[x.number("numFmtId")], x.number("fontId")
				look.struck = font < len(struckFonts) && struckFonts[font]
				w.styles = append(w.styles, look)
			}
		}
	})
}

var (
	elapsedTime = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// decoration matches what a format shows besides the number: texts, spacing, colours and languages.
	decoration   = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|standard`)
	paddedNumber = regexp.MustCompile(`^((?:"[^"]*"|\\.| )*)(0+)(?:;@)?$`)
)

func parseFormat(code string) style {
	if parts := paddedNumber.FindStringSubmatch(code); parts != nil {
		const mostDigits = 40
		return style{digits: min(len(parts[2]), mostDigits), prefix: strings.NewReplacer(`"`, "", `\`, "").Replace(parts[1])}
	}
	code = strings.ToLower(code)
	letters, _, _ := strings.Cut(decoration.ReplaceAllString(code, ""), ";")
	has := func(wanted string) bool { return strings.ContainsAny(letters, wanted) }
	switch {
	case elapsedTime.MatchString(code):
		return style{meaning: duration}
	case has("d"):
		return style{meaning: calendarDay}
	case has("hs"):
		return style{meaning: timeOfDay}
	case has("m"):
		return style{meaning: calendarMonth}
	case has("%"):
		return style{meaning: percentage}
	}
	return style{}
}

// write returns a stored number as a person would type its value: a date as 2027-01-04, a time as
// 13:30:00, a share as 10%. It keeps all decimals, since formats round.
func (s style) write(stored string, epochShift int) (string, Traits) {
	if s.meaning == plainNumber {
		return s.pad(stored), Stored
	}
	// A small number that is formatted as a date is a duration, or a quantity in a cell that once held a date.
	const firstDate, lastDate, daysTo1970, secondsPerDay = 20_000, 200_000, 25_569, 86_400
	number, err := strconv.ParseFloat(stored, 64)
	if err != nil || !(number >= 0 && number < lastDate) {
		return stored, Stored
	}
	seconds := int64(math.Round(number * secondsPerDay))
	clock := fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	switch {
	case s.meaning == percentage:
		return strconv.FormatFloat(100*number, 'g', 12, 64) + "%", Stored
	case number >= firstDate:
		date := time.Unix(seconds+int64(epochShift-daysTo1970)*secondsPerDay, 0).UTC()
		if s.meaning == calendarMonth && date.Day() == 1 {
			return date.Format(time.DateOnly), Month
		}
		return date.Format(time.DateOnly), 0
	case s.meaning == duration || s.meaning == timeOfDay && number < 1:
		return clock, 0
	case s.meaning == timeOfDay:
		return stored, Stored | Wrapped
	}
	return stored, Stored | SmallDate
}

// pad shows a code such as 0010, or a week such as KW 02, as its format does.
func (s style) pad(stored string) string {
	if s.digits == 0 || strings.Trim(stored, "0123456789") != "" {
		return stored
	}
	padded := strings.Repeat("0", max(0, s.digits-len(stored))) + stored
	if strings.HasSuffix(s.prefix, " ") {
		return s.prefix + padded
	}
	return padded
}
