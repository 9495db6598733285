package handlers

import (
	"encoding/json"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

// mutator changes requests with no knowledge but openapi.yaml's, so it covers a new
// route, model or field by itself.
type mutator struct{ *rand.Rand }

// slot is a place in a request that holds a value, or could.
type slot struct {
	schema *openapi3.Schema
	value  any
	set    func(any)
}

var extremeNumbers = []float64{
	0, 5e-324, 1e-300, 1e-50, 1e-16, 1e-9, 1e-6, 1e-3, 0.5, 1 - 1e-12, 1, 1 + 1e-9, 2 - 1e-9,
	2, 3, 5, 10, 30, 100, 1000, 1e4, 1e6, 1e9, 1e18, 1e50, 1e300,
}

func pickOne[T any](m mutator, list []T) T { return list[m.IntN(len(list))] }

// mutate returns the body with one change, which may make it invalid.
func (m mutator) mutate(body []byte, schema *openapi3.Schema) []byte {
	var request any
	_ = json.Unmarshal(body, &request)
	s := pickOne(m, m.slots(request, schema))
	switch value := s.value.(type) {
	case float64:
		s.set(m.extreme(value))
	case []any:
		s.set(m.changeList(value))
	default:
		s.set(m.invent(s.schema))
	}
	body, _ = json.Marshal(request)
	return body
}

// slots lists the places inside a value, with one item for each list.
func (m mutator) slots(value any, schema *openapi3.Schema) (all []slot) {
	add := func(s slot) { all = append(append(all, s), m.slots(s.value, s.schema)...) }
	switch value := value.(type) {
	case map[string]any:
		for _, variant := range schema.OneOf {
			if kind := variant.Value.Properties["type"]; kind == nil || slices.Contains(kind.Value.Enum, value["type"]) {
				schema = variant.Value
			}
		}
		for _, key := range slices.Sorted(maps.Keys(schema.Properties)) {
			add(slot{schema.Properties[key].Value, value[key], func(v any) { value[key] = v }})
		}
	case []any:
		if len(value) > 0 && schema.Items != nil {
			i := m.IntN(len(value))
			add(slot{schema.Items.Value, value[i], func(v any) { value[i] = v }})
		}
	}
	return all
}

func (m mutator) extreme(x float64) float64 {
	switch m.IntN(4) {
	case 0:
		return min(max(x*math.Pow(10, float64(m.IntN(9)-4)), -1e300), 1e300)
	case 1:
		return -pickOne(m, extremeNumbers)
	}
	return pickOne(m, extremeNumbers)
}

// changeList shortens a list, makes its items alike, or scales them.
func (m mutator) changeList(list []any) []any {
	change, factor := m.IntN(3), pickOne(m, []float64{1e-40, 1e-6, 1e6, 1e40})
	if change == 0 {
		return list[:min(len(list), 1+m.IntN(12))]
	}
	for i, item := range list {
		if x, ok := item.(float64); ok && change == 1 && math.Abs(x) < 1e200 {
			list[i] = x * factor
		} else {
			list[i] = list[0]
		}
	}
	return list
}

// invent returns a value that fits a schema: another model, an option switched on.
func (m mutator) invent(schema *openapi3.Schema) any {
	switch {
	case len(schema.OneOf) > 0:
		return m.invent(pickOne(m, schema.OneOf).Value)
	case len(schema.Enum) > 0:
		return pickOne(m, schema.Enum)
	case schema.Type.Is("boolean"):
		return m.IntN(3) > 0
	case schema.Example != nil:
		return schema.Example
	case schema.Type.Is("array"):
		return []any{m.invent(schema.Items.Value), m.invent(schema.Items.Value)}
	case schema.Type.Is("object"):
		object := map[string]any{}
		for _, key := range slices.Sorted(maps.Keys(schema.Properties)) {
			if slices.Contains(schema.Required, key) || len(schema.Required) == 0 && m.IntN(2) == 0 {
				object[key] = m.invent(schema.Properties[key].Value)
			}
		}
		return object
	}
	return pickOne(m, extremeNumbers)
}
