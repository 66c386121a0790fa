package bench

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strings"
)

// The layout of one contest's panel, in pixels.
const (
	panelWidth, panelHeight = 900, 340
	plotLeft, plotRight     = 90, 620
	plotTop, plotBottom     = 40, 290
	legendLeft, legendStep  = 636, 18
)

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}

// axes map time, on a logarithmic scale, and cost to pixels.
type axes struct{ earliest, latest, lowest, highest, costStep float64 }

func (a axes) x(seconds float64) float64 {
	return plotLeft + (plotRight-plotLeft)*math.Log(max(seconds, a.earliest)/a.earliest)/math.Log(a.latest/a.earliest)
}

func (a axes) y(cost float64) float64 {
	return plotBottom - (plotBottom-plotTop)*(cost-a.lowest)/(a.highest-a.lowest)
}

// fitAxes shows the range from the bound to somewhat above the worst result. First plans can cost ten
// times more, and would flatten all that matters.
func fitAxes(c contest) axes {
	a := axes{lowest: c.bound(), earliest: math.Inf(1)}
	for _, run := range slices.Concat(c...) {
		a.earliest, a.latest = min(a.earliest, run.LimitSeconds/100), max(a.latest, run.LimitSeconds, run.Seconds)
		a.lowest, a.highest = min(a.lowest, float64(run.Cost)), max(a.highest, float64(run.Cost))
	}
	span := max(10, 1.25*(a.highest-a.lowest))
	magnitude := math.Pow(10, math.Floor(math.Log10(span/6)))
	for _, factor := range []float64{10, 5, 2} {
		if span/(factor*magnitude) <= 6 {
			a.costStep = factor * magnitude
		}
	}
	a.highest = math.Ceil((a.lowest+span)/a.costStep) * a.costStep
	a.lowest = math.Floor(a.lowest/a.costStep) * a.costStep
	return a
}

// writePlot returns an SVG with one panel per contest and one line per run.
func writePlot(contests []contest) string {
	var panels strings.Builder
	var labels []string
	top := 0
	for _, c := range contests {
		a := fitAxes(c)
		fmt.Fprintf(&panels, `<g transform="translate(0 %d)">`+"\n", top)
		writeText(&panels, plotLeft, plotTop-16, `font-size="15" font-weight="bold"`, c.title()+": cost of the best plan")
		writeGrid(&panels, a)
		for i, e := range c {
			if !slices.Contains(labels, c.label(e)) {
				labels = append(labels, c.label(e))
			}
			style := lineStyle(slices.Index(labels, c.label(e)))
			for _, run := range e {
				writeCurve(&panels, a, run, style)
			}
			writeLegend(&panels, i, style, c.label(e))
		}
		const boundStyle = `stroke="#666" stroke-dasharray="2 3"`
		fmt.Fprintf(&panels, `<path d="M%d %.1fH%d" %s/>`+"\n", plotLeft, a.y(c.bound()), plotRight, boundStyle)
		writeLegend(&panels, len(c), boundStyle, "lower bound")
		panels.WriteString("</g>\n")
		top += max(panelHeight, plotTop+legendStep*(len(c)+2))
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" `+
		`font-family="sans-serif" font-size="12" role="img">
<title>Cost against time</title>
<rect width="100%%" height="100%%" fill="#fff"/>
%[3]s</svg>
`, panelWidth, top, panels.String())
}

func lineStyle(index int) string {
	style := fmt.Sprintf(`stroke="%s" stroke-width="1.8"`, palette[index%len(palette)])
	if round := index / len(palette); round > 0 {
		style += fmt.Sprintf(` stroke-dasharray="%d 3"`, 5*round)
	}
	return style
}

func writeGrid(svg *strings.Builder, a axes) {
	for i := range 1 + int(math.Round((a.highest-a.lowest)/a.costStep)) {
		cost := a.lowest + float64(i)*a.costStep
		fmt.Fprintf(svg, `<path d="M%d %.1fH%d" stroke="#ddd"/>`+"\n", plotLeft, a.y(cost), plotRight)
		writeText(svg, plotLeft-8, a.y(cost)+4, `text-anchor="end"`, whole(cost))
	}
	for exponent := math.Floor(math.Log10(a.earliest)); exponent <= math.Log10(a.latest); exponent++ {
		for _, factor := range []float64{1, 2, 5} {
			if seconds := factor * math.Pow(10, exponent); seconds >= a.earliest && seconds <= a.latest {
				fmt.Fprintf(svg, `<path d="M%.1f %dV%d" stroke="#ddd"/>`+"\n", a.x(seconds), plotTop, plotBottom)
				writeText(svg, a.x(seconds), plotBottom+17, `text-anchor="middle"`, fmt.Sprintf("%.6g", seconds))
			}
		}
	}
	writeText(svg, (plotLeft+plotRight)/2, plotBottom+36, `text-anchor="middle"`, "seconds (logarithmic)")
}

// writeCurve draws a run as steps, from where it enters the panel to a dot at its end.
func writeCurve(svg *strings.Builder, a axes, run Run, style string) {
	var path strings.Builder
	for i, point := range run.Curve {
		if float64(point.Cost) > a.highest {
			continue
		}
		x, y := a.x(point.Seconds), a.y(float64(point.Cost))
		if path.Len() == 0 && i == 0 {
			fmt.Fprintf(&path, "M%.1f %.1f", x, y)
		} else if path.Len() == 0 {
			fmt.Fprintf(&path, "M%.1f %d", x, plotTop)
		}
		fmt.Fprintf(&path, "H%.1fV%.1f", x, y)
	}
	end := a.x(run.Seconds)
	if path.Len() > 0 {
		fmt.Fprintf(svg, `<path d="%sH%.1f" fill="none" %s/>`+"\n", path.String(), end, style)
	}
	fmt.Fprintf(svg, `<circle cx="%.1f" cy="%.1f" r="2.5" fill="#fff" %s/>`+"\n", end, a.y(float64(run.Cost)), style)
}

func writeLegend(svg *strings.Builder, row int, style, label string) {
	y := plotTop + 6 + legendStep*row
	fmt.Fprintf(svg, `<path d="M%d %dh22" %s/>`+"\n", legendLeft, y, style)
	writeText(svg, legendLeft+28, float64(y+4), "", label)
}

func writeText(svg *strings.Builder, x, y float64, attributes, text string) {
	printable := strings.Map(func(r rune) rune { return max(r, ' ') }, text)
	fmt.Fprintf(svg, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y, attributes, html.EscapeString(printable))
}
