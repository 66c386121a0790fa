package config

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"testing"
)

func TestManualListsEverySettingWithItsDefault(t *testing.T) {
	page, err := os.ReadFile("../docs/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	listed := map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z_.]+)` \\| (?:`(.*?)` )?\\|").FindAllStringSubmatch(string(page), -1) {
		listed[row[1]] = row[2]
	}
	documented, err := Load("", nil, listed)
	if err != nil {
		t.Fatal(err)
	}
	got := fieldsOf(reflect.ValueOf(documented), "")
	for key, want := range fieldsOf(reflect.ValueOf(Default()), "") {
		bothEmpty := want.Kind() == reflect.Slice && want.Len()+got[key].Len() == 0
		if text, found := listed[key]; !found || !bothEmpty && !reflect.DeepEqual(got[key].Interface(), want.Interface()) {
			t.Errorf("docs/configuration.md gives %q for %s, whose default is %v", text, key, want)
		}
	}
}

func TestDeploymentFilesUseSettingsThatExist(t *testing.T) {
	paths, _ := filepath.Glob("../deploy/kubernetes/*.yaml")
	variables := []string{"BACKHAUL_CONFIG=../deploy/backhaul.yaml"}
	for _, path := range append(paths, "../deploy/compose.yaml", "../deploy/Dockerfile") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, found := range regexp.MustCompile(`(?m)^ +(BACKHAUL_\w+)(?:: |=)"?(?:\$\{\w+:-)?([^"}\\\n]*[^"}\\\n ])`).FindAllStringSubmatch(string(text), -1) {
			variables = append(variables, found[1]+"="+found[2])
		}
	}
	if got, err := Load("", variables, nil); err != nil || got.Store.Dir != "/var/lib/backhaul" || got.Kafka.Brokers == nil {
		t.Errorf("%q gave %+v, %v", variables, got, err)
	}
}
