package settings

import (
	"os"
	"slices"
	"strings"
	"testing"

	"cosprice/api"
)

// only leaves just these variables set for the test. They are NAME=value, less the prefix.
func only(t *testing.T, variables ...string) {
	for _, name := range append(names(), Unknown()...) {
		t.Setenv(name, "") // so that it is restored
		os.Unsetenv(name)
	}
	for _, v := range variables {
		name, value, _ := strings.Cut(v, "=")
		t.Setenv(prefix+"_"+name, value)
	}
}

func TestDefaults(t *testing.T) {
	only(t)
	t.Setenv("TIMEOUT", "not ours")
	s, err := Load()
	if err != nil || s.Addr != "127.0.0.1:8080" || s.Workers < 1 || s.APIKeys != nil || s.Pool().Limits != api.DefaultLimits() {
		t.Errorf("got %+v, %v", s, err)
	}
	if limit := s.MemoryLimit(); limit > 800<<20 {
		t.Errorf("a soft limit of %d MiB leaves too little room under 1 GiB", limit>>20)
	}
}

func TestLists(t *testing.T) {
	only(t, "API_KEYS=one, two\n", "CORS_ORIGINS=https://*.example.com, http://localhost:3000,*", "API_KEY=typo")
	s, err := Load()
	if err != nil || !slices.Equal(s.APIKeys, []string{"one", "two"}) || s.CORSOrigins[1] != "http://localhost:3000" {
		t.Errorf("got %+v, %v", s, err)
	}
	if got := Unknown(); !slices.Equal(got, []string{"COSPRICE_API_KEY"}) {
		t.Errorf("unknown variables: %v", got)
	}
}

func TestBadValuesAreNamed(t *testing.T) {
	bad := []string{
		"ADDR=8080", "ADDR=localhost:", "ADDR=:70000", "WORKERS=two", "TIMEOUT=30", "TIMEOUT=0s", "TIMEOUT=-1s", "DRAIN_DELAY=-1s",
		"LOG_LEVEL=loud", "MAX_BODY_BYTES=32MiB", "MAX_BODY_BYTES=0", "MAX_SAMPLES=99999999999999999999",
		"API_KEYS=,", "API_KEYS=secret,", "API_KEYS=secret other", "API_KEYS=secreté",
		"CORS_ORIGINS=example.com", "CORS_ORIGINS=https://example.com/", "CORS_ORIGINS=https://example.com,",
	}
	for _, name := range names() {
		name = strings.TrimPrefix(name, prefix+"_")
		if bad = append(bad, name+"=", name+"= "); name != "API_KEYS" && name != "SIMD" {
			bad = append(bad, name+"=-1")
		}
	}
	for _, variable := range bad {
		only(t, variable)
		name, _, _ := strings.Cut(variable, "=")
		_, err := Load()
		if err == nil || !strings.HasPrefix(err.Error(), prefix+"_"+name) || strings.Contains(err.Error(), "secret") || strings.Contains(err.Error(), "be ,") {
			t.Errorf("%s gave the error %v", variable, err)
		}
	}
}

func TestTheManualHasEverySetting(t *testing.T) {
	manual, err := os.ReadFile("../../docs/operations.md")
	if err != nil {
		t.Fatal(err)
	}
	var rows strings.Builder
	describe(&rows, "| `{{usage_key .}}` | {{or (usage_default .) \"none\"}} |\n")
	for row := range strings.Lines(rows.String()) {
		if !strings.Contains(string(manual), strings.TrimSpace(row)) {
			t.Errorf("docs/operations.md lacks %s", row)
		}
	}
}
