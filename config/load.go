package config

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"

	"github.com/knadh/koanf/v2"
	"go.yaml.in/yaml/v3"
)

const variablePrefix = "BACKHAUL_"

// Load applies, in rising precedence: the defaults, the YAML file at path, the BACKHAUL_* variables
// of environment (as os.Environ gives it) and flags (by key, such as "http.listen"). With an empty
// path it reads the file that BACKHAUL_CONFIG names, if any.
func Load(path string, environment []string, flags map[string]string) (Config, error) {
	variables := map[string]string{}
	for _, entry := range environment {
		name, value, _ := strings.Cut(entry, "=")
		variables[name] = value
	}
	if path == "" {
		path = variables[variablePrefix+"CONFIG"]
	}
	config := Default()
	merged := layers{koanf.New("."), fieldsOf(reflect.ValueOf(&config).Elem(), "")}
	if err := errors.Join(merged.addFile(path), merged.addVariables(variables), merged.addFlags(flags)); err != nil {
		return Config{}, err
	}
	if err := merged.values.Unmarshal("", &config); err != nil {
		return Config{}, err
	}
	return config, config.validate()
}

// layers holds typed values by key; a later one replaces an earlier one.
type layers struct {
	values *koanf.Koanf
	fields map[string]reflect.Value
}

func fieldsOf(section reflect.Value, prefix string) map[string]reflect.Value {
	fields := map[string]reflect.Value{}
	for field, value := range section.Fields() {
		key := prefix + field.Tag.Get("koanf")
		if value.Kind() == reflect.Struct {
			maps.Copy(fields, fieldsOf(value, key+"."))
		} else {
			fields[key] = value
		}
	}
	return fields
}

// set parses one setting, and says in an error where it came from.
func (l layers) set(origin, key string, texts ...string) error {
	field, known := l.fields[key]
	if !known {
		return fmt.Errorf("%s: unknown setting %s%s", origin, key, suggestion(key, slices.Collect(maps.Keys(l.fields))))
	}
	value, err := parse(field.Type(), texts)
	if err != nil {
		return fmt.Errorf("%s: %s: %w", origin, key, err)
	}
	if field.Kind() == reflect.Slice {
		field.SetZero() // or the decoder keeps the default's tail
	}
	return l.values.Set(key, value)
}

func (l layers) addFile(path string) error {
	if path == "" {
		return nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var document yaml.Node
	if err := yaml.Unmarshal(text, &document); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if len(document.Content) == 0 {
		return nil
	}
	return l.addSection(path, "", document.Content[0])
}

// addSection walks the nodes itself to name the line of a mistake, and to keep 007 or "no" as written.
func (l layers) addSection(path, prefix string, section *yaml.Node) error {
	if section.Kind != yaml.MappingNode {
		return fmt.Errorf(`%s, line %d: expected "key: value"`, path, section.Line)
	}
	var problems []error
	seen := map[string]bool{}
	for pair := range slices.Chunk(section.Content, 2) {
		key, node := prefix+pair[0].Value, pair[1]
		origin := fmt.Sprintf("%s, line %d", path, pair[0].Line)
		switch {
		case seen[key]:
			problems = append(problems, fmt.Errorf("%s: %s is set twice", origin, key))
		case node.Kind == yaml.MappingNode:
			problems = append(problems, l.addSection(path, key+".", node))
		case node.Tag == "!!null" && l.isSection(key):
		default:
			problems = append(problems, l.set(origin, key, scalars(node)...))
		}
		seen[key] = true
	}
	return errors.Join(problems...)
}

func scalars(node *yaml.Node) []string {
	if node.Alias != nil {
		node = node.Alias
	}
	if node.Tag == "!!null" {
		return nil
	}
	if node.Kind == yaml.ScalarNode {
		return []string{node.Value}
	}
	var texts []string
	for _, item := range node.Content {
		if item.Alias != nil {
			item = item.Alias
		}
		texts = append(texts, item.Value)
	}
	return texts
}

func (l layers) isSection(name string) bool {
	for key := range l.fields {
		if strings.HasPrefix(key, name+".") {
			return true
		}
	}
	return false
}

// addVariables leaves alone the variables outside the sections, which belong to other commands.
func (l layers) addVariables(variables map[string]string) error {
	keys := map[string]string{}
	for key := range l.fields {
		keys[variablePrefix+strings.ToUpper(strings.ReplaceAll(key, ".", "_"))] = key
	}
	var problems []error
	for _, name := range slices.Sorted(maps.Keys(variables)) {
		rest, ours := strings.CutPrefix(name, variablePrefix)
		section, _, nested := strings.Cut(rest, "_")
		switch inFile := keys[strings.TrimSuffix(name, "_FILE")]; {
		case keys[name] != "":
			problems = append(problems, l.set(name, keys[name], variables[name]))
		case inFile != "":
			problems = append(problems, l.setFromFile(name, inFile, variables[name]))
		case ours && nested && l.isSection(strings.ToLower(section)):
			problems = append(problems, fmt.Errorf("unknown variable %s%s", name, suggestion(name, slices.Collect(maps.Keys(keys)))))
		}
	}
	return errors.Join(problems...)
}

func (l layers) setFromFile(variable, key, path string) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("%s: %w", variable, err)
	}
	return l.set(variable, key, strings.TrimRight(string(text), "\r\n"))
}

func (l layers) addFlags(flags map[string]string) error {
	var problems []error
	for _, key := range slices.Sorted(maps.Keys(flags)) {
		problems = append(problems, l.set("command line", key, flags[key]))
	}
	return errors.Join(problems...)
}
