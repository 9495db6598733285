package api

import "slices"

// Parameter is a number that one type of model or payoff takes.
type Parameter struct {
	Name string
	Interval
	Optional bool
}

// variant is one type of an object whose other fields depend on its "type".
type variant struct {
	name       Name
	parameters []Parameter
}

// slot is a named, optional number of such an object.
type slot struct {
	name  string
	value **float64
}

func findVariant(variants []variant, name Name) *variant {
	if i := slices.IndexFunc(variants, func(v variant) bool { return v.name == name }); i >= 0 {
		return &variants[i]
	}
	return nil
}

// variant checks the type, that its parameters are in range and that no others are
// set. Unless partial, they must all be there.
func (c Check) variant(variants []variant, name Name, slots []slot, partial bool) {
	v := findVariant(variants, name)
	if v == nil {
		names := make([]Name, len(variants))
		for i, v := range variants {
			names[i] = v.name
		}
		c.OneOf("type", name, names...)
		return
	}
	for _, s := range slots {
		i := slices.IndexFunc(v.parameters, func(p Parameter) bool { return p.Name == s.name })
		switch given := *s.value != nil; {
		case given && i < 0:
			c.Fail(s.name, "is not a parameter of %s", name)
		case given:
			c.Within(s.name, **s.value, v.parameters[i].Interval)
		case i >= 0 && !partial && !v.parameters[i].Optional:
			c.Fail(s.name, "is required for %s", name)
		}
	}
}
