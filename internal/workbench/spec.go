package workbench

import (
	"bytes"
	"errors"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"go.yaml.in/yaml/v3"
)

// SpecJSON converts a YAML document to JSON. It keeps the order of the keys, which
// is the order of the fields in a form.
func SpecJSON(spec []byte) ([]byte, error) {
	var document yaml.Node
	if err := yaml.Unmarshal(spec, &document); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err := encodeNode(jsontext.NewEncoder(&out), &document)
	return out.Bytes(), err
}

func encodeNode(e *jsontext.Encoder, n *yaml.Node) error {
	switch n.Kind {
	case yaml.DocumentNode:
		return encodeNode(e, n.Content[0])
	case yaml.AliasNode:
		return encodeNode(e, n.Alias)
	case yaml.MappingNode:
		err := e.WriteToken(jsontext.BeginObject)
		for i := 0; i < len(n.Content) && err == nil; i += 2 {
			err = errors.Join(e.WriteToken(jsontext.String(n.Content[i].Value)), encodeNode(e, n.Content[i+1]))
		}
		return errors.Join(err, e.WriteToken(jsontext.EndObject))
	case yaml.SequenceNode:
		err := e.WriteToken(jsontext.BeginArray)
		for i := 0; i < len(n.Content) && err == nil; i++ {
			err = encodeNode(e, n.Content[i])
		}
		return errors.Join(err, e.WriteToken(jsontext.EndArray))
	}
	var value any = n.Value
	if n.Tag != "!!timestamp" { // a bare date stays as it is written
		if err := n.Decode(&value); err != nil {
			return err
		}
	}
	return json.MarshalEncode(e, value)
}
