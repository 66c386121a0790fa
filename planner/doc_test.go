package planner_test

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/planner"
)

// The model's types are aliases, whose fields go doc does not show, so the package's comment lists them.
func TestThePackageCommentListsEveryFieldOfInstanceAndPlan(t *testing.T) {
	comment, err := os.ReadFile("doc.go")
	if err != nil {
		t.Fatal(err)
	}
	var check func(reflect.Type)
	check = func(typ reflect.Type) {
		switch typ.Kind() {
		case reflect.Slice, reflect.Pointer:
			check(typ.Elem())
		case reflect.Struct:
			_, list, _ := strings.Cut(string(comment), "// "+typ.Name()+":\n//\n")
			list, _, _ = strings.Cut(list, "\n//\n")
			for field := range typ.Fields() {
				if !field.IsExported() {
					continue
				}
				if !strings.Contains(list, "//\t"+field.Name+" ") {
					t.Errorf("doc.go does not list %s.%s", typ.Name(), field.Name)
				}
				check(field.Type)
			}
		}
	}
	check(reflect.TypeFor[planner.Instance]())
	check(reflect.TypeFor[planner.Plan]())
}
