package bench

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// writeTable returns Markdown: for each contest the costs, and then the operators. Figures are means over seeds.
func writeTable(contests []contest) string {
	var table strings.Builder
	for _, c := range contests {
		fmt.Fprintf(&table, "## %s\n\nLower bound: %s.\n\n", escapeMarkdown(c.title()), whole(c.bound()))
		writeCosts(&table, c)
		writeOperators(&table, c)
	}
	return strings.TrimSuffix(table.String(), "\n")
}

func writeCosts(table *strings.Builder, c contest) {
	writeHead(table, 1, "algorithm", "limit", "threads", "seeds", "mean cost", "lowest", "highest",
		"above best", "above bound", "seconds", "CPU seconds")
	best := slices.MinFunc(c, func(a, b entry) int { return cmp.Compare(a.cost(), b.cost()) }).cost()
	byCost := func(a, b Run) int { return cmp.Compare(a.Cost, b.Cost) }
	for _, e := range c {
		writeRow(table, e.name(), e.limit(), fmt.Sprint(e[0].Threads), fmt.Sprint(len(e)), whole(e.cost()),
			whole(float64(slices.MinFunc(e, byCost).Cost)), whole(float64(slices.MaxFunc(e, byCost).Cost)),
			above(e.cost(), best), above(e.cost(), c.bound()),
			fmt.Sprintf("%.1f", e.mean(func(run Run) float64 { return run.Seconds })),
			fmt.Sprintf("%.1f", e.mean(func(run Run) float64 { return run.CPUSeconds })))
	}
	table.WriteString("\n")
}

func writeOperators(table *strings.Builder, c contest) {
	type use struct{ calls, seconds, gain float64 }
	writeHead(table, 2, "algorithm", "operator", "calls", "seconds", "gain", "gain per second")
	for _, e := range c {
		var names []string
		totals, runs := map[string]use{}, float64(len(e))
		for _, run := range e {
			for _, operator := range run.Operators {
				total, seen := totals[operator.Name]
				if !seen {
					names = append(names, operator.Name)
				}
				totals[operator.Name] = use{
					total.calls + float64(operator.Calls), total.seconds + operator.Time.Seconds(), total.gain + float64(operator.Gain),
				}
			}
		}
		for _, name := range names {
			total, rate := totals[name], "-"
			if total.seconds > 0 {
				rate = whole(total.gain / total.seconds)
			}
			writeRow(table, c.label(e), name, whole(total.calls/runs), fmt.Sprintf("%.1f", total.seconds/runs), whole(total.gain/runs), rate)
		}
	}
	table.WriteString("\n")
}

// writeHead aligns the first few columns left, and the figures right.
func writeHead(table *strings.Builder, textColumns int, names ...string) {
	writeRow(table, names...)
	fmt.Fprintf(table, "|%s%s\n", strings.Repeat("---|", textColumns), strings.Repeat("--:|", len(names)-textColumns))
}

func writeRow(table *strings.Builder, cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(table, "| %s ", escapeMarkdown(cell))
	}
	table.WriteString("|\n")
}

var escapeMarkdown = strings.NewReplacer(
	`\`, `\\`, "|", `\|`, "<", `\<`, "[", `\[`, "*", `\*`, "`", "\\`", "&", `\&`, "\n", " ", "\r", " ",
).Replace

func whole(value float64) string {
	return message.NewPrinter(language.English).Sprint(int64(math.Round(value)))
}

func above(cost, reference float64) string {
	if reference <= 0 {
		return "-"
	}
	return fmt.Sprintf("%.1f%%", 100*(cost/reference-1))
}
