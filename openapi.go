// Package cosprice holds the service's OpenAPI description, to be served from the binary.
package cosprice

import _ "embed"

// OpenAPI is openapi.yaml.
//
//go:embed openapi.yaml
var OpenAPI []byte
