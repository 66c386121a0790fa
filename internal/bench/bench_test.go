package bench

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/planner"
)

func sample(variant string, seed uint64, cost int64) Run {
	return Run{
		Instance: "<a|b>", MaxStops: 3, Bound: 1000, Variant: variant, LimitSeconds: 60, Threads: 1, Seed: seed,
		Cost: cost, Seconds: 60, Curve: []Point{{0, 90_000}, {5, cost}},
		Operators: []planner.Operator{{Name: "routing", Calls: 4, Time: 2 * time.Second, Gain: 90_000 - cost}},
	}
}

func TestTableAveragesSeedsAndARerunReplacesItsRun(t *testing.T) {
	folder := Folder(t.TempDir())
	if err := folder.Create(); err != nil {
		t.Fatal(err)
	}
	for _, run := range []Run{sample("lns", 1, 7777), sample("lns", 1, 1400), sample("lns", 2, 1600), sample("paper-lns:customer", 1, 3000)} {
		if err := folder.Add(run); err != nil {
			t.Fatal(err)
		}
	}
	table, err := folder.Draw()
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`## \<a\|b>, stop limit 3`,
		"| lns | 60 s | 1 | 2 | 1,500 | 1,400 | 1,600 | 0.0% | 50.0% |",
		"| paper-lns without customer | 60 s | 1 | 1 | 3,000 | 3,000 | 3,000 | 100.0% | 200.0% |",
		"| lns | routing | 4 | 2.0 | 88,500 | 44,250 |",
	} {
		if !strings.Contains(table, want) {
			t.Errorf("no %q in\n%s", want, table)
		}
	}
}

func TestPlotIsWellFormedAndEndsEachRunInsideItsPanel(t *testing.T) {
	free := sample("lns", 1, 0)
	free.Instance, free.Bound = "free", 0
	var svg struct {
		Ends []struct {
			Y float64 `xml:"cy,attr"`
		} `xml:"g>circle"`
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal([]byte(writePlot(group([]Run{sample("lns", 1, 1400), sample("init-ls", 1, 3000), free}))), &svg); err != nil {
		t.Fatal(err)
	}
	if len(svg.Ends) != 3 || !strings.HasPrefix(svg.Texts[0], "<a|b>") {
		t.Fatalf("got %+v", svg)
	}
	for _, end := range svg.Ends {
		if !(end.Y >= plotTop && end.Y <= plotBottom) {
			t.Errorf("a run ends at height %v", end.Y)
		}
	}
}

func TestABrokenRunFileIsNamed(t *testing.T) {
	for _, content := range []string{"", "{}", `{"cost":"x"}`} {
		folder := Folder(t.TempDir())
		if err := folder.Create(); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(folder.runs(), "broken.json"), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := folder.Draw(); err == nil || !strings.Contains(err.Error(), "broken.json") {
			t.Errorf("%q gives %v", content, err)
		}
	}
}
