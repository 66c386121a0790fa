package files

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
)

// withFleet is the network of import_test.go with two types.
var withFleet = InForce{Today: monday, HorizonDays: 14, Statements: append(slices.Clone(network.Statements),
	events.Vehicle{Code: "MEGA", Length: decimal("13.6"), KmCost: events.Some(decimal("0.6")), Returns: true},
	events.Vehicle{Code: "VAN", Length: decimal("4")},
	events.Fleet{Depot: "FLI", Vehicle: "MEGA", Weekday: "Sat", Trucks: events.Some[int64](2)},
	events.Dock{Site: "0010", Vehicles: []string{"MEGA", "VAN"}, MaxTrucks: events.Some[int64](1)},
	events.Bans{Weekdays: []string{"sunday"}},
)}

func TestTablesOnVehiclesAreToldApartAndUpdateWhatIsInForce(t *testing.T) {
	for _, c := range []struct{ name, text, events, said string }{
		{"a.csv", "code;length;payload;km_cost\nBIG;13,6;24000;0", "vehicle {code:BIG,length:13.6,payload:24000,km_cost:0}", ""},
		{"a.csv", "Fahrzeugtyp;Ladelänge (m);Nutzlast (kg);CO2 (g/km);Rückfahrt\nBIG;7,2;5500;520;ja", "vehicle {code:BIG,length:7.2,payload:5500,co2_per_km:520,returns:true}", ""},
		{"vehicles.csv", "code;length\nBIG;13", "vehicle {code:BIG,length:13}", ""},
		{"a.csv", "code;length\nLID;1", "commodity {code:LID,length:1}", ""},
		{"a.csv", "code;length;weight\nLID;1;2,5 kg", "commodity {code:LID,length:1,weight:2.5}", ""},
		{"a.csv", "code;length;payload\nLID;1;20", "", "could hold commodities or vehicles"},
		{"a.csv", "vehicle;wait_cost\nMEGA;0", "vehicle {code:MEGA,length:13.6,km_cost:0.6,wait_cost:0,returns:true}", "only wait_cost can change"},
		{"a.csv", "vehicle;km_cost\nMEGA;", "vehicle {code:MEGA,length:13.6,returns:true}", `removes the km_cost "0.6" of MEGA`},
		{"a.csv", "vehicle;km_cost\nmega;1", "", `did you mean "MEGA"`},
		{"vehicles.csv", "code;length;payload\nA;1;24 t\nB;1;900 kg", "", "use one unit throughout"},
		{"a.csv", "vehicle;packaging;length\nMEGA;BOX;0,3", "stacking {vehicle:MEGA,commodity:BOX,length:0.3}", ""},
		{"a.csv", "plant;vehicle;trucks\nFLI;VAN;0", "fleet {depot:FLI,vehicle:VAN,trucks:0}", ""},
		{"a.csv", "depot;vehicle;trucks\nFLI;VANN;1", "fleet {depot:FLI,vehicle:VANN,trucks:1}", `the vehicle "VANN" is unknown`},
		{"a.csv", "depot;vehicle;weekday;trucks\nFLI;MEGA;Samstag;", "fleet {depot:FLI,vehicle:MEGA,weekday:saturday}", `removes the trucks "2" of FLI MEGA saturday`},
		{"a.csv", "depot;vehicle;date;trucks\nFLI;VAN;;3\nFLI;VAN;13.04.2027;1", "fleet {depot:FLI,vehicle:VAN,trucks:3}\nfleet {depot:FLI,vehicle:VAN,date:2027-04-13,trucks:1}", ""},
		{"a.csv", "depot;vehicle;weekday;trucks\nFLI;VAN;sat, sun;1", "", "give each its own row"},
		{"a.csv", "depot;vehicle;weekday;date;trucks\nFLI;VAN;sat;2027-04-17;1", "", "cannot come with a weekday"},
		{"a.csv", "site;max_trucks\n0010;0", "dock {site:0010,vehicles:[MEGA,VAN],max_trucks:0}", ""},
		{"a.csv", "site;vehicles\n0010;VAN\n0020;VAN, MEGA", "dock {site:0010,vehicles:[VAN],max_trucks:1}\ndock {site:0020,vehicles:[VAN,MEGA]}", ""},
		{"a.csv", "site;commodity;capacity\n0010;BOX;0", "usage {site:0010,commodity:BOX,excess_cost:0.2,shortage_cost:250,limit:40,capacity:0}", ""},
		{"a.csv", "wait_cost\n150", "tariff {truck_length:13.6,truck_cost:180,stop_cost:0,km_cost:1,max_stops:3,currency:EUR,wait_cost:150}", ""},
		{"a.csv", "banned\n2027-05-01", "bans {dates:[2027-05-01]}", "no longer be banned on sunday"},
		{"a.csv", "banned\nnone", "bans {}", "no longer be banned on sunday"},
	} {
		sheet, err := ImportSheet(c.name, []byte(c.text), SheetOptions{Time: now}, SheetChoices{}, withFleet)
		got, told := strings.Split(said(sheet), "\n"), strings.Join(sheet.Notes, "\n")
		for i, event := range sheet.Events {
			got[i] = strings.Split(event.Type, ".")[1] + " " + got[i]
		}
		if err != nil {
			told = err.Error()
		}
		if strings.Join(got, "\n") != c.events || !strings.Contains(told, c.said) {
			t.Errorf("%q gives\n%s\n%s\nwant\n%s\n%s", c.text, strings.Join(got, "\n"), told, c.events, c.said)
		}
	}
}

func TestADryRunTellsALimitOfZeroFromNone(t *testing.T) {
	sheet := must.Get(ImportSheet("a.csv", []byte("site;commodity;capacity\n0010;BOX;0"), SheetOptions{Time: now}, SheetChoices{}, withFleet))
	if changes := sheet.Changes[0]; changes.Changed != 1 || changes.Values[0].Before != "" || changes.Values[0].After != "0" {
		t.Errorf("got %+v", changes)
	}
}

func TestTheFullTemplateUsesEveryTable(t *testing.T) {
	sheet, err := ReadSheet("full.xlsx", []byte(template("full", "xlsx")), SheetOptions{Time: now})
	if err != nil || sheet.Notes != nil || len(sheet.Changes) != len(SheetKinds()) {
		t.Errorf("%d tables with the notes %q and %v", len(sheet.Changes), sheet.Notes, err)
	}
}

func folderWithVehicles(t *testing.T) (string, *planner.Instance) {
	in := must.Get(Generate(Network{Customers: 12, Commodities: 2, Days: 8, Seed: 5, Vehicles: true}))
	in.Customers[0].Code = in.Depots[0].Code
	in.Customers[0].Closed[2], in.Customers[0].Refuses = true, []bool{false, true, false}
	in.Customers[0].MaxTrucks = planner.Quota{planner.NoLimit, 0, 1, planner.NoLimit, 1, 1, 1, 1}
	in.Depots[0].Fleet[0][3] = 7
	folder := filepath.Join(t.TempDir(), "network")
	testkit.Check(t, WriteInstance(folder, in))
	return folder, in
}

func TestAFolderAndASolutionKeepEveryRule(t *testing.T) {
	folder, want := folderWithVehicles(t)
	in := must.Get(ReadInstance(folder))
	if diff := cmp.Diff(want, in); diff != "" {
		t.Error(diff)
	}
	plan := planner.Plan{Routes: []planner.Route{{Vehicle: 2, Stops: []planner.Stop{{Customer: 1, Wait: 1, Load: []planner.Item{{Quantity: 3}}}}}}}
	var text bytes.Buffer
	testkit.Check(t, WriteSolution(&text, in, plan))
	if diff := cmp.Diff(plan, must.Get(ReadSolution(put(t, "plan", text.String()), in))); diff != "" {
		t.Error(diff)
	}
}

func TestMistakesInAFoldersOptionalFilesAreLocated(t *testing.T) {
	for _, c := range []struct{ file, old, new, want string }{
		{"vehicles.csv", "payload", "pay_lod", `vehicles.csv, row 1, column C "pay_lod": the column is unknown`},
		{"vehicles.csv", "RIGID", "MEGA", "empty or listed twice"},
		{"vehicles.csv", "yes", "maybe", `"maybe" is not yes or no`},
		{"fleet.csv", "RIGID", "VAN", `"VAN" is not in vehicles.csv`},
		{"fleet.csv", "RIGID", "MEGA", "an earlier row is about the same thing"},
		{"fleet.csv", "10002", "200002", "is not the code of a depot"},
		{"docks.csv", "customer_10001", "10001", "write depot_10001 or customer_10001"},
		{"stacking.csv", "BOX-001", "LID", `"LID" is not in commodity_lengths.csv`},
		{"bans.csv", "6", "8", "outside 0 to 7"},
	} {
		folder, _ := folderWithVehicles(t)
		rewrite(t, folder, c.file, func(s string) string { return strings.Replace(s, c.old, c.new, 1) })
		_, err := ReadInstance(folder)
		wantError(t, err, c.want)
	}
}

func TestVehiclesLeaveASeedsSitesAndForecastsAsTheyAre(t *testing.T) {
	plain, typed := must.Get(Generate(Network{Customers: 20})), must.Get(Generate(Network{Customers: 20, Vehicles: true}))
	for c, customer := range plain.Customers {
		for m, stock := range customer.Stocks {
			if other := typed.Customers[c].Stocks[m]; !slices.Equal(stock.Flow, other.Flow) || 100*stock.ShortageCost != other.ShortageCost {
				t.Fatalf("customer %d, commodity %d: %+v became %+v", c, m, stock, other)
			}
		}
	}
	if got := typed.Extensions(); len(got) != 8 {
		t.Errorf("the network has only %q", got)
	}
}

func TestExportsNameTheTypeAndTheWait(t *testing.T) {
	in := dispatchInstance()
	in.Commodities[0].Weight = 30
	in.Vehicles = []planner.Vehicle{{Code: "VAN", Length: 1000, Payload: 100, CO2PerKm: 250, WaitsByChoice: true, Returns: true}}
	plan := planner.Plan{Routes: []planner.Route{{Stops: []planner.Stop{{Wait: 1, Load: []planner.Item{{Quantity: 2}}}}}}}
	for format, wanted := range map[string][]string{
		"csv":     {"quantity,vehicle,wait_nights\n", ",2027-04-13,E0,2,VAN,1\n"},
		"geojson": {`"vehicle":"VAN"`, `"weight":60`, `"nights_stood":1`, `"wait_nights":1`, `[[2.25,48.5],[-1.5,45],[2.25,48.5]]`},
	} {
		var out strings.Builder
		testkit.Check(t, Export(&out, format, Schedule{Instance: in, Plan: plan, Start: monday}))
		for _, want := range wanted {
			if !strings.Contains(out.String(), want) {
				t.Errorf("%s lacks %q:\n%s", format, want, &out)
			}
		}
	}
}
