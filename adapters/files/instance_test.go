package files

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

func put(t testing.TB, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	testkit.Check(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func utf16(text string) string {
	return must.Get(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
}

const dispatchText = `J 2 U 1 F 1 E 2 L 1000 Gamma 2 CCam 90 CStop 7
e 0 l 100
e 1 l 250
u 0 v 0 coor 48.5 2.25 ce e 0 cr 1 b 9 e 1 cr 3 b 0 lib j 0 e 0 b 4 r 20 e 1 b 0 r 0 j 1 e 0 b 0 r 20 e 1 b 0 r 0
f 0 v 1 coor 45 -1.5 ce e 0 cr 2 cexc 70 b 0 e 1 cr 5 cexc 60 b 0 dem j 0 e 0 b 0 r 6 e 1 b 0 r 3 j 1 e 0 b 5 r 7 e 1 b 0 r 3
a 0 0 d 0
a 0 1 d 31
a 1 0 d 33
a 1 1 d 0
`

func dispatchInstance() *planner.Instance {
	return &planner.Instance{
		Days: 2, MaxStops: 4, TruckLength: 1000, KmCost: 2, TruckCost: 90, StopCost: 7,
		Commodities: []planner.Commodity{{Code: "E0", Length: 100}, {Code: "E1", Length: 250}},
		Depots: []planner.Site{{Code: "U0", Latitude: 48.5, Longitude: 2.25, Stocks: []planner.Stock{
			{Initial: 9, ExcessCost: 1, Flow: planner.Series{4, 0}, Limit: planner.Series{20, 20}}, {ExcessCost: 3},
		}}},
		Customers: []planner.Site{{Code: "F0", Latitude: 45, Longitude: -1.5, Stocks: []planner.Stock{
			{Used: true, ExcessCost: 2, ShortageCost: 70, Flow: planner.Series{0, 5}, Limit: planner.Series{6, 7}},
			{ExcessCost: 5, ShortageCost: 60, Limit: planner.Series{3, 3}},
		}}},
		Km: [][]int32{{0, 31}, {33, 0}},
	}
}

func TestDispatchTextReadsAlikeHoweverSaved(t *testing.T) {
	for name, text := range map[string]string{
		"clean":         dispatchText,
		"windows":       "\ufeff" + strings.ReplaceAll(dispatchText, "\n", "\r\n\r\n"),
		"old mac":       strings.ReplaceAll(dispatchText, "\n", "\r"),
		"utf-16":        utf16(dispatchText),
		"upper case":    strings.ToUpper(dispatchText),
		"cells":         strings.NewReplacer(" ", ";", ".", ",", "\n", ";;\n").Replace(dispatchText),
		"whole as real": strings.ReplaceAll(dispatchText, "d 31", "d 31.0"),
	} {
		if got, err := ReadInstance(put(t, "in.csv", text)); err != nil || !reflect.DeepEqual(got, dispatchInstance()) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestDispatchMistakesAreLocated(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"J 2", "J 65", `line 1, word 2: "J" is 65, allowed are 1 to 64`},
		{"F 1", "F 900000000", "allowed are 0 to 9999"},
		{"cexc 70", "cexc 7.5", `line 5, word 14: expected a whole number for "cexc", found "7.5"`},
		{"b 9", "b -9", "line 4"},
		{"e 1 l 250", "e 1 l 250 x", `"x" follows the end`},
		{"a 1 0 d 33\n", "", `lacks the distance "a 1 0"`},
		{"a 1 1 d 0", "a 1 0 d 0", "was 33 on an earlier line"},
		{dispatchText, "", "where the header"},
		{dispatchText, "\x00\x00\x00\x00", "not a text file"},
	} {
		_, err := ReadInstance(put(t, "in.csv", strings.Replace(dispatchText, c.old, c.new, 1)))
		wantError(t, err, c.want)
	}
}

func smallFolder(t testing.TB) (string, *planner.Instance) {
	in := must.Get(Generate(Network{Customers: 3, Commodities: 2, Days: 4, Seed: 5}))
	folder := filepath.Join(t.TempDir(), "network")
	testkit.Check(t, WriteInstance(folder, in))
	return folder, in
}

func rewrite(t *testing.T, folder, suffix string, change func(string) string) {
	testkit.Check(t, filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, suffix) {
			return err
		}
		return os.WriteFile(path, []byte(change(string(must.Get(os.ReadFile(path))))), 0o600)
	}))
}

func TestLibraryFolderReadsAlikeHoweverSaved(t *testing.T) {
	reverseRows := func(text string) string {
		lines := strings.Split(strings.TrimSpace(text), "\n")
		slices.Reverse(lines[1:])
		return strings.Join(lines, "\n")
	}
	for name, c := range map[string]struct {
		suffix string
		change func(string) string
	}{
		"clean":           {".csv", strings.Clone},
		"french":          {".csv", strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace},
		"unicode text":    {".csv", func(s string) string { return utf16(strings.ReplaceAll(s, ",", "\t")) }},
		"title":           {".csv", func(s string) string { return "\ufeffExport of Monday\n\n" + s + "\n \n" }},
		"spaces and case": {".csv", func(s string) string { return strings.ToUpper(strings.ReplaceAll(s, ",", " , ")) }},
		"extra column":    {"demand.csv", func(s string) string { return strings.ReplaceAll(s, "\n", ",remark\n") }},
		"whole as real":   {"lengths.csv", strings.NewReplacer("0\n", "0.0\n").Replace},
		"sites reversed":  {"_codes.csv", reverseRows},
		"stocks reversed": {"per_commodity.csv", reverseRows},
		"lanes reversed":  {"distances.csv", reverseRows},
	} {
		folder, want := smallFolder(t)
		rewrite(t, folder, c.suffix, c.change)
		if got, err := ReadInstance(folder); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestLibraryMistakesAreLocated(t *testing.T) {
	for _, c := range []struct{ file, old, new, want string }{
		{"constants.csv", "km_cost", "cost", "general_constants.csv: the header lacks the column km_cost"},
		{"constants.csv", "\n4,", "\n5,", "there are 4 day columns"},
		{"constants.csv", "\n4,2,3", "\n4,2,3000000", "is outside 0 to 9998"},
		{"customers_codes.csv", "200002", "7", filepath.Join("customer_7", "global.csv") + " is missing"},
		{"customers_codes.csv", "200002", "../x", "cannot name a site's folder"},
		{"customers_codes.csv", "200002", "200001", "has index 0 too"},
		{"demand.csv", "BOX-001,", "BOX-001,x", `demand.csv, row 2, column B "0"`},
		{"demand.csv", "BOX-001", "LID", `"LID" is not in commodity_lengths.csv`},
		{"distances.csv", "\n10002,", "\n10001,", "unknown or listed twice"},
	} {
		folder, _ := smallFolder(t)
		rewrite(t, folder, c.file, func(s string) string { return strings.Replace(s, c.old, c.new, 1) })
		_, err := ReadInstance(folder)
		wantError(t, err, c.want)
	}
}

func TestArchivesLoadLikeTheirFolder(t *testing.T) {
	folder, want := smallFolder(t)
	var zipped, tarred bytes.Buffer
	zipper, gzipper := zip.NewWriter(&zipped), gzip.NewWriter(&tarred)
	tarrer := tar.NewWriter(gzipper)
	testkit.Check(t, zipper.AddFS(os.DirFS(filepath.Dir(folder))), zipper.Close(), tarrer.AddFS(os.DirFS(folder)), tarrer.Close(), gzipper.Close())
	for _, archive := range []string{zipped.String(), tarred.String()} {
		if got, err := ReadInstance(put(t, "archive", archive)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v", got, err)
		}
		_, err := ReadInstance(put(t, "cut-short", archive[:len(archive)/2]))
		wantError(t, err, "cut-short: ")
	}
}

func TestAPathThatGoesOnAfterAnArchiveNamesOneOfItsInstances(t *testing.T) {
	top, want := t.TempDir(), map[string]*planner.Instance{}
	for seed, name := range []string{"first", "first_b", "second"} {
		want[name] = must.Get(Generate(Network{Customers: 2, Commodities: 2, Days: 2, Seed: uint64(seed)}))
		testkit.Check(t, WriteInstance(filepath.Join(top, "instances", name), want[name]))
	}
	var zipped, tarred bytes.Buffer
	zipper, gzipper := zip.NewWriter(&zipped), gzip.NewWriter(&tarred)
	tarrer := tar.NewWriter(gzipper)
	testkit.Check(t, zipper.AddFS(os.DirFS(top)), tarrer.AddFS(os.DirFS(top)), tarrer.Close(), gzipper.Close())
	// The limits are for the instance that is named, not for the archive.
	must.Get(zipper.CreateRaw(&zip.FileHeader{Name: "instances/third/distances.csv", UncompressedSize64: 1 << 40}))
	testkit.Check(t, zipper.Close())
	for _, archive := range []string{put(t, "all.zip", zipped.String()), put(t, "all.tar.gz", tarred.String())} {
		for _, member := range []string{"first", "second/", "instances/first_b"} {
			if got, err := ReadInstance(archive + "/" + member); err != nil || !reflect.DeepEqual(got, want[filepath.Base(member)]) {
				t.Errorf("%s: got %+v, %v", member, got, err)
			}
		}
		_, err := ReadInstance(archive)
		wantError(t, err, "there are 3 instances here (first, first_b, second); name one, as in "+filepath.Join(archive, "first"))
		_, err = ReadInstance(archive + "/fourth")
		wantError(t, err, `"fourth" does not name one of the 3 instances`)
	}
}

func TestAFolderTakesDecimals(t *testing.T) {
	in := must.Get(Generate(Network{Customers: 3, Commodities: 2, Days: 5, Seed: 5}))
	in.Scale = planner.Scale{Money: 3, Length: 2, Distance: 1, Currency: "EUR"}
	in.KmCost, in.Commodities[0].Length = 135, 81
	folder := filepath.Join(t.TempDir(), "network")
	testkit.Check(t, WriteInstance(folder, in))
	if got, err := ReadInstance(folder); err != nil || !reflect.DeepEqual(got, in) {
		t.Errorf("got %+v, %v", got, err)
	}
	if constants := string(must.Get(os.ReadFile(filepath.Join(folder, "general_constants.csv")))); !strings.Contains(constants, ",1.35,") {
		t.Errorf("the constants are %s", constants)
	}
	rewrite(t, folder, "demand.csv", func(string) string {
		return "commodity_code;0;1;2;3;4\n" + in.Commodities[0].Code + ";0,4;0,4;0,4;0,4;0,4\n" + in.Commodities[1].Code + ";1,500;1,500;0;0;0\n"
	})
	stocks := must.Get(ReadInstance(folder)).Customers[0].Stocks
	if !slices.Equal(stocks[0].Flow, planner.Series{0, 1, 0, 1, 0}) || !slices.Equal(stocks[1].Flow, planner.Series{2, 1, 0, 0, 0}) {
		t.Errorf("the demand is %v and %v", stocks[0].Flow, stocks[1].Flow)
	}
}

func TestOversizedInputIsRefusedFromItsFirstBytes(t *testing.T) {
	var zipped, tarred bytes.Buffer
	zipper, gzipper := zip.NewWriter(&zipped), gzip.NewWriter(&tarred)
	must.Get(zipper.CreateRaw(&zip.FileHeader{Name: "general_constants.csv", UncompressedSize64: 1 << 40}))
	testkit.Check(t, zipper.Close(), tar.NewWriter(gzipper).WriteHeader(&tar.Header{Name: "distances.csv", Size: 1 << 40}), gzipper.Close())
	for text, want := range map[string]string{
		zipped.String(): "more than 512 MB", tarred.String(): "more than 512 MB", strings.Repeat("J", 3<<20): "longer than 2 MB",
	} {
		_, err := ReadInstance(put(t, "large", text))
		wantError(t, err, want)
	}
	_, err := ReadSolution(put(t, "plan", "R 1\nr 0 j 0 x 4000000 u 0 F 1 f 0 e 0 q 1 e 1 q 0"), dispatchInstance())
	wantError(t, err, "more than 5000000")
}

func TestSolutionsKeepTheirFormat(t *testing.T) {
	timed := dispatchInstance()
	timed.Hours, timed.HoursPerDay = [][]float64{{0, 8}, {8, 0}}, 7
	route := planner.Route{Stops: []planner.Stop{{Load: []planner.Item{{Quantity: 5}}}}}
	for text, in := range map[string]*planner.Instance{
		"R 1\nr 0 j 0 x 1 u 0 F 1 f 0 e 0 q 5 e 1 q 0\n": dispatchInstance(),
		"R 1\nr 0 t 0 d 0 C 1 c 0 t 1 m 0 q 5 m 1 q 0\n": timed,
	} {
		var written strings.Builder
		plan := must.Get(ReadSolution(put(t, "plan", text), in))
		testkit.Check(t, WriteSolution(&written, in, plan))
		if written.String() != text || !reflect.DeepEqual(plan.Routes, []planner.Route{route}) {
			t.Errorf("%q gave %+v and %q", text, plan, written.String())
		}
	}
	if plan := must.Get(ReadSolution(put(t, "plan", "R 1\nr 0 j 0 x 2 u 0 F 1 f 0 e 0 q 5 e 1 q 0"), timed)); len(plan.Routes) != 2 {
		t.Errorf("two copies gave %+v", plan)
	}
	for text, want := range map[string]string{
		"R 1\nr 0 t 0 d 0 C 1 c 0 t 0 m 0 q 5 m 1 q 0": "states arrival on day 0, but the travel times give day 1",
		"R 1\nr 0 t 0 d 0 C 1 c 4 t 1 m 0 q 5 m 1 q 0": `"c" is 4`,
		"R 2\nr 0 t 0 d 0 C 0":                         "another route should follow",
		"R 0\nr 0 t 0 d 0 C 0":                         "more than the 0 routes",
	} {
		_, err := ReadSolution(put(t, "plan", text), timed)
		wantError(t, err, want)
	}
}

func TestPublishedPlansHaveTheirPublishedCosts(t *testing.T) {
	folder := testkit.RealInstances(t)
	for name, want := range map[string]int64{"petite": 884, "maroc": 368_509, "france": 2_090_854, "europe": 4_692_486} {
		in := must.Get(ReadInstance(filepath.Join(folder, name+".csv")))
		verdict := planner.Evaluate(in, must.Get(ReadSolution(filepath.Join(folder, name+".published.txt"), in)))
		if verdict.Cost.Total() != want || (name == "petite") != (verdict.Err() == nil) {
			t.Errorf("%s costs %d, want %d; %v", name, verdict.Cost.Total(), want, verdict.Err())
		}
		for _, violation := range verdict.Violations {
			if violation.Rule != "unused-commodity" {
				t.Errorf("%s: %s", name, violation)
			}
		}
	}
}

func BenchmarkReadEurope(b *testing.B) {
	path := filepath.Join(testkit.RealInstances(b), "europe.csv")
	for b.Loop() {
		must.Get(ReadInstance(path))
	}
}

func BenchmarkReadFolderOf1500Customers(b *testing.B) {
	folder := b.TempDir()
	testkit.Check(b, WriteInstance(folder, must.Get(Generate(Network{Customers: 1500}))))
	b.ReportAllocs()
	for b.Loop() {
		must.Get(ReadInstance(folder))
	}
}

func TestGeneratedContinentHasThePapersProportions(t *testing.T) {
	in := must.Get(Generate(Network{Seed: 1}))
	testkit.Check(t, in.Validate())
	var used, demand, release float64
	for m, commodity := range in.Commodities {
		for _, customer := range in.Customers {
			demand += float64(customer.Stocks[m].Flow.Sum() * commodity.Length)
			if customer.Stocks[m].Used {
				used++
			}
		}
		for _, depot := range in.Depots {
			release += float64(depot.Stocks[m].Flow.Sum() * commodity.Length)
		}
	}
	share, trucksPerDay := used/(600*30), demand/float64(in.TruckLength)/15
	if len(in.Depots) != 16 || share < 0.10 || share > 0.13 || trucksPerDay < 30 || trucksPerDay > 50 || release < 0.9*demand || release > 1.1*demand {
		t.Errorf("%d depots, %.3f of pairs used, %.0f trucks a day, release/demand %.2f", len(in.Depots), share, trucksPerDay, release/demand)
	}
	if !reflect.DeepEqual(in, must.Get(Generate(Network{Seed: 1}))) || reflect.DeepEqual(in, must.Get(Generate(Network{Seed: 2}))) {
		t.Error("the seed alone must decide the instance")
	}
}

func TestATightNetworkHasTheStockAndRoomOfARealOne(t *testing.T) {
	in := must.Get(Generate(Network{Seed: 1, Tight: true}))
	// Each figure is a length of floor.
	add := func(sites []planner.Site) (daily, initial, limit float64) {
		for _, site := range sites {
			for m, stock := range site.Stocks {
				length := float64(in.Commodities[m].Length)
				daily, initial, limit = daily+length*float64(stock.Flow.Sum())/15, initial+length*float64(stock.Initial), limit+length*float64(stock.Limit.At(0))
			}
		}
		return daily, initial, limit
	}
	demand, held, room := add(in.Customers)
	release, _, depotRoom := add(in.Depots)
	for name, figure := range map[string][3]float64{
		"days of stock at customers": {held / demand, 0.7, 1.4},
		"days of room at customers":  {room / demand, 7, 8.5},
		"days of room at depots":     {depotRoom / release, 2.4, 3},
		"release over demand":        {release / demand, 0.74, 0.96},
	} {
		if figure[0] < figure[1] || figure[0] > figure[2] {
			t.Errorf("%s: %.2f", name, figure[0])
		}
	}
	for days := 1; days < 9; days++ {
		testkit.Check(t, must.Get(Generate(Network{Customers: 3, Days: days, Tight: true, Vehicles: true})).Validate())
	}
}

func TestFailedSaveKeepsTheOldFile(t *testing.T) {
	path := put(t, "plan", "old")
	wantError(t, Save(path, func(w io.Writer) error {
		must.Get(io.WriteString(w, "half"))
		return errors.New("disk full")
	}), "disk full")
	if text, entries := string(must.Get(os.ReadFile(path))), must.Get(os.ReadDir(filepath.Dir(path))); text != "old" || len(entries) != 1 {
		t.Errorf("left %q among %v", text, entries)
	}
}
