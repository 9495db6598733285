package handlers

import (
	"encoding/json"
	"maps"
	"mime"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"

	"cosprice"
)

// strictSpec is openapi.yaml with every object closed, so that a field which the
// service sends or an example holds must be described.
var strictSpec = sync.OnceValues(func() (*openapi3.T, error) {
	loader := openapi3.NewLoader()
	spec, err := loader.LoadFromData(cosprice.OpenAPI)
	if err != nil {
		return nil, err
	}
	for _, schema := range spec.Components.Schemas {
		closeObjects(schema)
	}
	return spec, spec.Validate(loader.Context)
})

func closeObjects(ref *openapi3.SchemaRef) {
	if ref == nil {
		return
	}
	if len(ref.Value.Properties) > 0 {
		ref.Value.AdditionalProperties.Has = new(false)
	}
	for _, inner := range slices.Concat(slices.Collect(maps.Values(ref.Value.Properties)), ref.Value.OneOf, ref.Value.AnyOf) {
		closeObjects(inner)
	}
	closeObjects(ref.Value.Items)
}

func loadSpec(t testing.TB) *openapi3.T {
	t.Helper()
	spec, err := strictSpec()
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

func conform(t testing.TB, what string, schema *openapi3.SchemaRef, text []byte) {
	t.Helper()
	var value any
	if err := json.Unmarshal(text, &value); err != nil {
		t.Fatalf("%s: %v", what, err)
	}
	if err := schema.Value.VisitJSON(value); err != nil {
		t.Errorf("%s does not match openapi.yaml: %.800v", what, err)
	}
}

// conformResponse checks a response's status, media type and JSON against an operation.
func conformResponse(t testing.TB, op *openapi3.Operation, w *httptest.ResponseRecorder) {
	t.Helper()
	response := op.Responses.Status(w.Code)
	if response == nil {
		response = op.Responses.Default()
	}
	kind, _, _ := mime.ParseMediaType(w.Header().Get("Content-Type"))
	if response == nil || response.Value.Content[kind] == nil {
		t.Fatalf("%s: openapi.yaml has no %d as %q", op.OperationID, w.Code, kind)
	}
	if schema := response.Value.Content[kind].Schema; schema != nil && strings.HasSuffix(kind, "json") {
		conform(t, "the response of "+op.OperationID, schema, w.Body.Bytes())
	}
}

func TestRoutesMatchTheSpec(t *testing.T) {
	var served, described []string
	_ = chi.Walk(newServer(), func(method, path string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		// A pattern with a star serves a page's scripts and styles.
		if method != http.MethodHead && !strings.HasSuffix(path, "*") {
			served = append(served, method+" "+path)
		}
		return nil
	})
	for path, item := range loadSpec(t).Paths.Map() {
		for method := range item.Operations() {
			described = append(described, method+" "+path)
		}
	}
	slices.Sort(served)
	slices.Sort(described)
	if !slices.Equal(served, described) {
		t.Errorf("the server has\n%v\nand openapi.yaml has\n%v", served, described)
	}
}

func TestGetRoutesMatchTheSpec(t *testing.T) {
	s := newServer()
	for path, item := range loadSpec(t).Paths.Map() {
		if item.Get != nil {
			conformResponse(t, item.Get, send(s, http.MethodGet, path, ""))
		}
	}
}

// exampleBodies returns a route's examples: those of openapi.yaml, and examples/JOB.json.
func exampleBodies(t testing.TB, rt route) [][]byte {
	t.Helper()
	file, err := os.ReadFile(filepath.Join("..", "..", "examples", rt.job+".json"))
	if err != nil {
		t.Fatal(err)
	}
	bodies := [][]byte{file}
	examples := loadSpec(t).Paths.Value(rt.path).Post.RequestBody.Value.Content["application/json"].Examples
	for _, name := range slices.Sorted(maps.Keys(examples)) {
		body, _ := json.Marshal(examples[name].Value.Value)
		bodies = append(bodies, body)
	}
	if len(bodies) < 2 {
		t.Fatalf("openapi.yaml has no example for %s", rt.path)
	}
	return bodies
}

func TestExamplesWorkAndMatchTheSpec(t *testing.T) {
	s := newServer()
	for _, rt := range append(slices.Clone(routes), s.batchRoute()) {
		t.Run(rt.job, func(t *testing.T) {
			op := loadSpec(t).Paths.Value(rt.path).Post
			for _, body := range exampleBodies(t, rt) {
				conform(t, "an example", op.RequestBody.Value.Content["application/json"].Schema, body)
				w := send(s, http.MethodPost, rt.path, string(body))
				if w.Code != http.StatusOK {
					t.Fatalf("%.300s gave %d %s", body, w.Code, w.Body)
				}
				conformResponse(t, op, w)
			}
			conformResponse(t, op, send(s, http.MethodPost, rt.path, `{"no_such_key": 1}`))
		})
	}
}

func TestSpecHasEveryRequestField(t *testing.T) {
	for _, rt := range routes {
		schema := loadSpec(t).Paths.Value(rt.path).Post.RequestBody.Value.Content["application/json"].Schema.Value
		for _, f := range reflect.VisibleFields(reflect.TypeOf(rt.newRequest()).Elem()) {
			name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
			if name != "" && name != "-" && schema.Properties[name] == nil {
				t.Errorf("%s takes %s, which openapi.yaml lacks", rt.path, name)
			}
		}
	}
}
