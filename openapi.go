// Package cosprice holds the service's OpenAPI description, to be served from the binary.
package cosprice

import (
	"bytes"
	"embed"
	"slices"
)

//go:embed openapi.yaml openapi.d
var files embed.FS

// OpenAPI is openapi.yaml, with the paths and schemas of openapi.d spliced in.
var OpenAPI = func() []byte {
	spec, _ := files.ReadFile("openapi.yaml")
	parts, _ := files.ReadDir("openapi.d")
	for _, part := range parts {
		text, _ := files.ReadFile("openapi.d/" + part.Name())
		paths, schemas, _ := bytes.Cut(bytes.TrimPrefix(text, []byte("paths:\n")), []byte("components:\n  schemas:\n"))
		head, tail, _ := bytes.Cut(spec, []byte("  /v1/batch:\n"))
		spec = slices.Concat(head, paths, []byte("  /v1/batch:\n"), tail, schemas)
	}
	return spec
}()
