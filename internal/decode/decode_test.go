package decode

import (
	"encoding/json"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"cosprice/api"
)

type Inlined struct {
	Rate float64 `json:"rate"`
}

type leg struct {
	Type   api.Name `json:"type"`
	Strike *float64 `json:"strike,omitzero"`
}

type order struct {
	Inlined
	Count  int64             `json:"count,omitzero"`
	Note   string            `json:"note,omitzero"`
	Greeks bool              `json:"greeks,omitzero"`
	Legs   []leg             `json:"legs,omitzero"`
	Prices []float64         `json:"prices,omitzero"`
	Items  []json.RawMessage `json:"items,omitzero"`
	Hidden int               `json:"-"`
}

func read(text string) (order, *api.Problem) {
	var out order
	c := api.NewCheck(api.DefaultLimits())
	if p := JSON(UTF8([]byte(text)), &out, c); p != nil {
		return out, p
	}
	return out, c.Problem()
}

func TestValues(t *testing.T) {
	for text, want := range map[string]order{
		`{"RATE": -0.5, "Legs": [{"Type": "CALL", "strike": 0}], "note": "As Is"}`: {
			Inlined: Inlined{-0.5}, Note: "As Is", Legs: []leg{{"call", new(0.0)}}},
		`{"r\u0061te": 1, "legs": null, "count": null, "greeks": true}`: {Inlined: Inlined{1}, Greeks: true},
		`{"rate": 0, "count": 1e6, "prices": []}`:                       {Count: 1e6, Prices: []float64{}},
		`{"rate": 0, "count": 9007199254740993}`:                        {Count: 9007199254740993},
		`{"rate": 0, "count": -1e18}`:                                   {Count: -1e18},
		`{"rate": 0, "items": [ {"a": [1]} , ":,", null]}`:              {Items: []json.RawMessage{[]byte(`{"a": [1]}`), []byte(`":,"`), []byte(`null`)}},
	} {
		if got, p := read(text); p != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gave %+v, %v, want %+v", text, got, p, want)
		}
	}
}

func TestEveryFaultAtOnce(t *testing.T) {
	_, p := read(`{"count": 1.5, "note": 3, "greeks": "yes", "Greeks": true, "prices": [1, "2", null, 1e999],
		"legs": [{"strike": 1, "STRIKE": 2}, 7], "pricez": 1, "a/b~": 1, "-": 1, "rate": null, "items": {}}`)
	want := [][2]string{
		{"/count", "whole number"}, {"/note", "a string, got a number"}, {"/greeks", "true or false"},
		{"/prices/1", "a number, got a string"}, {"/prices/2", "got null"}, {"/prices/3", "too large"},
		{"/legs/0/strike", "more than once"}, {"/legs/0/type", "is required"}, {"/legs/1", "an object"},
		{"/pricez", "did you mean prices?"}, {"/a~1b~0", "the keys here are rate, count"}, {"/-", "not a known key"},
		{"/items", "a list, got an object"}, {"/rate", "is required"},
	}
	matches := func(f api.Fault, w [2]string) bool { return f.Pointer == w[0] && strings.Contains(f.Detail, w[1]) }
	if p == nil || p.Status != http.StatusUnprocessableEntity || !slices.EqualFunc(p.Errors, want, matches) {
		t.Errorf("got %#v\nwant %v", p, want)
	}
}

func TestSingleFaults(t *testing.T) {
	for text, pointer := range map[string]string{
		`{"rate": 1, "rate": 1}`:                 "/rate",
		`{"rate": 1, "note": null, "NOTE": "x"}`: "/note",
		`{"rate": 1, "count": 1e19}`:             "/count",
		`{"rate": "0.1"}`:                        "/rate",
		`[]`:                                     "",
		`null`:                                   "",
		`{"rate": 1, "": {"deep": [1, {"a": 2}]}}`: "/",
	} {
		if _, p := read(text); p == nil || len(p.Errors) != 1 || p.Errors[0].Pointer != pointer {
			t.Errorf("%s gave %#v, want one fault at %q", text, p, pointer)
		}
	}
}

func TestSyntaxErrorsGiveLineAndColumn(t *testing.T) {
	for text, want := range map[string]string{
		" \n":                          "line 1, column 1: the body is empty",
		"{\"rate\": 1,\n  'note': 2}":  "line 2, column 3",
		"{\"note\": \"é€\" \"rate\"}":  "line 1, column 15",
		"{\r\n\"rate\": NaN}":          "line 2, column 9",
		"{\"rate\": 1}\n\n x":          "line 3, column 2: there is more text",
		`{"rate": 1`:                   "line 1, column 11: the text ends too soon",
		`{"rate": 1, [1]: 2}`:          "line 1, column 13",
		`{"rate": 1,}`:                 "line 1, column 11",
		`{"rate": "x", "items": [[1}]`: "line 1, column 27",
		"{\"note\": \"\xff\"}":         "line 1, column 11",

		`{"items": ` + strings.Repeat("[", 20000): "depth",
	} {
		if _, p := read(text); p == nil || p.Status != http.StatusBadRequest || !strings.Contains(p.Detail, want) {
			t.Errorf("%.40q gave %v, want a 400 with %q", text, p, want)
		}
	}
}

func TestEncodings(t *testing.T) {
	const text = `{"rate": 2, "note": "€𝜎"}`
	bodies := []string{"\xEF\xBB\xBF" + text}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			body, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
			bodies = append(bodies, body)
		}
	}
	for _, body := range bodies {
		if got, p := read(body); p != nil || got.Rate != 2 || got.Note != "€𝜎" {
			t.Errorf("%q gave %+v, %v", body, got, p)
		}
	}
}

func TestAShortBodyCannotFillMemory(t *testing.T) {
	const n = 200_000
	got, p := read(`{"rate": 1, "legs": [` + strings.Repeat("1,", n) + `1]}`)
	if p == nil || len(p.Errors) > 200 || len(got.Legs) >= n {
		t.Errorf("kept %d legs, with the problem %.100v", len(got.Legs), p)
	}
	if got, p = read(`{"rate": 1, "prices": [` + strings.Repeat("1,", n) + `1]}`); p != nil || len(got.Prices) != n+1 {
		t.Errorf("the densest honest list gave %d prices, %v", len(got.Prices), p)
	}
	got, p = read(`{"rate": 1, "prices": [` + strings.Repeat("1,", 11*n) + `1]}`)
	if p == nil || len(got.Prices) >= 11*n || !strings.Contains(p.Error(), "/prices has too many items: no list may have more than 1000000") {
		t.Errorf("a list far over every limit gave %d prices, %v", len(got.Prices), p)
	}
}

func TestReadsWhatTheStandardLibraryWrites(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := order{
			Inlined: Inlined{rapid.Float64().Draw(t, "rate")},
			Count:   rapid.Int64().Draw(t, "count"),
			Note:    rapid.String().Draw(t, "note"),
			Prices:  rapid.SliceOfN(rapid.Float64(), 1, 50).Draw(t, "prices"),
		}
		text, _ := json.Marshal(want)
		if got, p := read(string(text)); p != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("%s gave %+v, %v", text, got, p)
		}
	})
}
