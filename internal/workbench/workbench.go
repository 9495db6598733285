// Package workbench holds the service's two pages: the workbench, whose forms and
// examples come from the OpenAPI description, and the API browser.
package workbench

import (
	"bytes"
	"compress/gzip"
	"embed"
	"io"
	"io/fs"
	"path"

	swagger "github.com/swaggest/swgui/v5/static"
)

//go:embed static
var static embed.FS

// The content security policies of the pages. Under the workbench's, the browser
// itself refuses to turn a string into markup.
const (
	Policy     = basePolicy + "img-src 'self' blob:; require-trusted-types-for 'script'; trusted-types 'none'"
	DocsPolicy = basePolicy + "img-src 'self' blob: data:"
	basePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
)

// The system's own table may be wrong about scripts, which browsers then refuse.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

// File is a page, or something that a page loads.
type File struct {
	MediaType string
	Data      []byte
	Gzipped   bool
}

// Open returns a file by its name. It is compressed only if gzipped allows it.
func Open(name string, gzipped bool) (File, error) {
	f := File{MediaType: mediaTypes[path.Ext(name)]}
	var err error
	if name != "swagger-ui-bundle.js" && name != "swagger-ui.css" {
		f.Data, err = fs.ReadFile(static, "static/"+name)
		return f, err
	}
	if f.Data, err = swagger.FS.ReadFile(name + ".gz"); err != nil || gzipped {
		f.Gzipped = true
		return f, err
	}
	reader, err := gzip.NewReader(bytes.NewReader(f.Data))
	if err == nil {
		f.Data, err = io.ReadAll(reader)
	}
	return f, err
}
