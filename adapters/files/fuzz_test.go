package files

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"maps"
	"os"
	"reflect"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/backhaul/backhaul/adapters/files/internal/dispatch"
	"github.com/backhaul/backhaul/adapters/files/internal/library"
	"github.com/backhaul/backhaul/adapters/files/internal/solution"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
)

// checkUsable requires of whatever passes validation that the evaluator can price it.
func checkUsable(t *testing.T, in *planner.Instance) {
	if verdict := planner.Evaluate(in, planner.Plan{}); verdict.Err() != nil || verdict.Cost.Total() < 0 {
		t.Errorf("the empty plan gives %+v", verdict)
	}
}

func FuzzDispatch(f *testing.F) {
	f.Add([]byte(dispatchText), []byte("R 1\nr 0 j 0 x 2 u 0 F 1 f 0 e 0 q 5 e 1 q 0"))
	f.Add([]byte(utf16(dispatchText)), []byte("R 1\nr 0 t 1 d 0 C 1 c 0 t 1 m 0 q 5 m 1 q 0"))
	f.Fuzz(func(t *testing.T, instance, planText []byte) {
		in, err := dispatch.Read("instance", bytes.NewReader(instance))
		if err != nil || in.Validate() != nil {
			return
		}
		checkUsable(t, in)
		plan, err := solution.Read("plan", bytes.NewReader(planText), in)
		if err != nil || len(plan.Routes) > 1000 {
			return
		}
		planner.Evaluate(in, plan)
		var written bytes.Buffer
		testkit.Check(t, solution.Write(&written, in, plan))
		if again, err := solution.Read("written", &written, in); err != nil || !reflect.DeepEqual(again, plan) {
			t.Errorf("%+v came back as %+v, %v", plan, again, err)
		}
	})
}

// FuzzLibrary replaces one file of a good folder.
func FuzzLibrary(f *testing.F) {
	path := f.TempDir()
	testkit.Check(f, WriteInstance(path, must.Get(Generate(Network{Customers: 1, Depots: 1, Commodities: 2, Days: 2}))))
	good, onDisk := fstest.MapFS{}, os.DirFS(path)
	names := slices.Concat(must.Get(fs.Glob(onDisk, "*.csv")), must.Get(fs.Glob(onDisk, "*/*.csv")))
	for i, name := range names {
		good[name] = &fstest.MapFile{Data: must.Get(fs.ReadFile(onDisk, name))}
		f.Add(uint8(i), good[name].Data)
	}
	f.Fuzz(func(t *testing.T, file uint8, text []byte) {
		folder := maps.Clone(good)
		folder[names[int(file)%len(names)]] = &fstest.MapFile{Data: text}
		if in, err := library.Read("folder", folder); err == nil && in.Validate() == nil {
			checkUsable(t, in)
		}
	})
}

func FuzzSheet(f *testing.F) {
	for i, kind := range SheetKinds() {
		f.Add(uint8(i), []byte(template(kind, "csv")))
	}
	f.Add(uint8(0), []byte(template("limit", "xlsx")))
	f.Add(uint8(7), []byte("site;commodity;13/04/27;14 Apr 2027\nA;B;1.200;3,0\n"))
	f.Add(uint8(7), []byte("site;commodity;KW 15;2027-W16;Mai 2027\n0010;BOX;1;2,5;3\n"))
	f.Add(uint8(7), []byte(sapList))
	f.Fuzz(func(t *testing.T, kind uint8, text []byte) {
		name := SheetKinds()[int(kind)%len(SheetKinds())]
		sheet, _ := ImportSheet(name, text, SheetOptions{Time: now}, SheetChoices{Sum: kind&64 != 0, Add: kind&128 != 0, Replace: "sites"}, network)
		for _, event := range sheet.Events {
			if _, err := events.Decode(must.Get(json.Marshal(event))); err != nil {
				t.Errorf("the daemon would refuse %+v: %v", event, err)
			}
		}
	})
}

// FuzzWorksheet replaces the XML of a tab, which FuzzSheet cannot reach through the archive's checksums.
func FuzzWorksheet(f *testing.F) {
	const part = "xl/worksheets/sheet1.xml"
	book := workbook(f, "demand", [][]any{{"site", "commodity", formatted{mondaySerial, "d-mmm"}}, {"A", "B", formatted{0.5, "0%"}}, {nil, "C", "=1"}}, merged("A2", "A3"))
	withPart(f, book, part, func(xml string) string {
		f.Add(xml)
		return xml
	})
	f.Fuzz(func(t *testing.T, xml string) {
		sheet, err := ReadSheet("a.xlsx", []byte(withPart(t, book, part, func(string) string { return xml })), SheetOptions{Time: now})
		if (err == nil) == (len(sheet.Events) == 0) {
			t.Errorf("got %d events and %v", len(sheet.Events), err)
		}
	})
}
