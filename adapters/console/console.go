package console

import (
	"embed"
	"encoding/json"
	"io"
	"net/http"
)

//go:embed web
var assets embed.FS

// policy lets the page load only its own files, and bars scripts from turning text into markup.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// Handler serves the console's files, which hold no data.
func Handler() http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", policy)
		name := r.URL.Path
		if name == "/" {
			name = "/index.html"
		}
		http.ServeFileFS(w, r, assets, "web"+name)
	})
}

// WriteView writes the data from which the console draws a plan. Its format is not a contract.
func WriteView(w io.Writer, plan Plan) error {
	return json.NewEncoder(w).Encode(newView(plan))
}
