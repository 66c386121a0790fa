package console

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"slices"

	"github.com/backhaul/backhaul/planner"
)

//go:embed report.html
var reportPage string

var relativeImport = regexp.MustCompile(`(?m)^(import .* from )"\./([\w-]+\.js)"`)

// WriteReport writes the plan views as one page that needs no server and no other file.
func WriteReport(w io.Writer, plan Plan) error {
	plan.Plan = numbered(plan.Plan)
	modules := map[string]string{}
	if err := inlineModule(modules, "report.js"); err != nil {
		return err
	}
	importMap, err := json.Marshal(map[string]any{"imports": modules})
	if err != nil {
		return err
	}
	files := map[string][]byte{"console.css": nil, "outlines.json": nil, "icon.svg": nil}
	for name := range files {
		if files[name], err = assets.ReadFile("web/" + name); err != nil {
			return err
		}
	}
	page, err := template.New("report").Parse(reportPage)
	if err != nil {
		return err
	}
	digest := sha256.Sum256(importMap)
	return page.Execute(w, map[string]any{
		"Title": plan.Title,
		"Policy": fmt.Sprintf("default-src 'none'; img-src data:; style-src data:; script-src data: 'sha256-%s'; require-trusted-types-for 'script'",
			base64.StdEncoding.EncodeToString(digest[:])),
		"ImportMap": template.HTML(`<script type="importmap">` + string(importMap) + `</script>`), //nolint:gosec // Our own files, in base 64.
		"Style":     dataURL("text/css", files["console.css"]),
		"Icon":      dataURL("image/svg+xml", files["icon.svg"]),
		"Script":    dataURL("text/javascript", []byte(`import "report.js";`)),
		"Outlines":  json.RawMessage(bytes.TrimSpace(files["outlines.json"])),
		"View":      newView(plan),
	})
}

// numbered names the routes of a solution file after their position in it.
func numbered(plan planner.Plan) planner.Plan {
	routes := slices.Clone(plan.Routes)
	for i := range routes {
		if routes[i].ID == "" {
			routes[i].ID = fmt.Sprint("r", i)
		}
	}
	return planner.Plan{Routes: routes}
}

// inlineModule adds a module and those it imports to an import map. A module in a data URL has no
// folder, so its relative imports become bare names.
func inlineModule(modules map[string]string, name string) error {
	if modules[name] != "" {
		return nil
	}
	source, err := assets.ReadFile("web/" + name)
	if err != nil {
		return err
	}
	modules[name] = string(dataURL("text/javascript", relativeImport.ReplaceAll(source, []byte(`$1"$2"`))))
	for _, match := range relativeImport.FindAllSubmatch(source, -1) {
		if err := inlineModule(modules, string(match[2])); err != nil {
			return err
		}
	}
	return nil
}

func dataURL(mediaType string, content []byte) template.URL {
	return template.URL("data:" + mediaType + ";charset=utf-8;base64," + base64.StdEncoding.EncodeToString(content)) //nolint:gosec // Our own files.
}
