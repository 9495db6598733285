package handlers

import (
	"compress/gzip"
	"encoding/json"
	"io"
	"net/http"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"cosprice"
)

func TestPagesLoadOnlyWhatIsEmbedded(t *testing.T) {
	s := newServer()
	for _, path := range []string{"/", "/docs"} {
		page := send(s, http.MethodGet, path, "")
		if policy := page.Header().Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s has the policy %q", path, policy)
		}
		for _, link := range regexp.MustCompile(`(?:src|href)="([^"]*)"`).FindAllStringSubmatch(page.Body.String(), -1) {
			if w := send(s, http.MethodGet, "/"+link[1], ""); w.Code != http.StatusOK || w.Header().Get("Content-Type") == "" {
				t.Errorf("%s needs %s, which gave %d %v", path, link[1], w.Code, w.Header())
			}
		}
	}
	for _, path := range []string{"/assets/", "/assets/none.js", "/assets/../workbench.go"} {
		if w := send(s, http.MethodGet, path, ""); w.Code != http.StatusNotFound || w.Header().Get("Content-Type") != "application/problem+json" {
			t.Errorf("%s gave %d %v", path, w.Code, w.Header())
		}
	}
	if w := send(s, http.MethodGet, "/docs/", ""); w.Header().Get("Location") != "/docs" {
		t.Errorf("/docs/ gave %d %v", w.Code, w.Header())
	}
}

func TestAssetsAreCompressedOnlyOnRequest(t *testing.T) {
	const path = "/assets/swagger-ui.css"
	plain, packed := send(newServer(), http.MethodGet, path, ""), send(newServer(), http.MethodGet, path, "", "Accept-Encoding", "gzip, br")
	reader, err := gzip.NewReader(packed.Body)
	if err != nil {
		t.Fatal(err)
	}
	if text, _ := io.ReadAll(reader); string(text) != plain.Body.String() || plain.Header().Get("Content-Encoding") != "" || packed.Header().Get("Content-Encoding") != "gzip" {
		t.Errorf("the two differ: %v and %v", plain.Header(), packed.Header())
	}
}

func TestSpecAsJSONIsTheSameAndInOrder(t *testing.T) {
	body := send(newServer(), http.MethodGet, "/openapi.json", "").Body.Bytes()
	var got, want any
	if err := yaml.Unmarshal(cosprice.OpenAPI, &want); err != nil {
		t.Fatal(err)
	}
	text, _ := json.Marshal(want)
	if json.Unmarshal(text, &want) != nil || json.Unmarshal(body, &got) != nil || !reflect.DeepEqual(got, want) {
		t.Error("openapi.json differs from openapi.yaml")
	}
	if !strings.HasPrefix(string(body), `{"openapi":`) {
		t.Errorf("the keys lost their order: %.80s", body)
	}
}
