package decode

import (
	"bytes"

	"golang.org/x/text/encoding/unicode"
)

// UTF8 returns a JSON text as UTF-8 with no byte-order mark. JSON starts with an
// ASCII character, so a zero byte beside it gives away UTF-16 that has no mark.
func UTF8(text []byte) []byte {
	order := unicode.LittleEndian
	switch {
	case len(text) < 2:
		return text
	case text[0] == 0xFF && text[1] == 0xFE, text[0] != 0 && text[1] == 0:
	case text[0] == 0xFE && text[1] == 0xFF, text[0] == 0 && text[1] != 0:
		order = unicode.BigEndian
	default:
		return bytes.TrimPrefix(text, []byte("\xEF\xBB\xBF"))
	}
	converted, err := unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(text)
	if err != nil {
		return text // and the JSON reader says where it fails
	}
	return converted
}
