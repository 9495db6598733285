package history

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"path"
	"strconv"
	"strings"
)

const (
	maxParts     = 4096
	maxSheets    = 256
	maxSheetRows = 1 << 20 // the format's own limit
)

// workbook streams the cells of an xlsx file. Spreadsheet libraries load styles
// and strings as trees many times their size, and read a damaged sheet as a short one.
type workbook struct {
	parts    map[string]*zip.File
	sheets   []sheet // the visible ones
	epoch    float64
	maxCells int64
	shared   string  // the shared strings, end to end
	starts   []int32 // where each starts, and where the last ends
}

type sheet struct{ name, part string }

func damaged(cause any) error { return fail("", "the xlsx file is damaged: %v", cause) }

func isZip(file []byte) bool { return bytes.HasPrefix(file, []byte("PK\x03\x04")) }

func openZip(file []byte) (*zip.Reader, error) {
	if bytes.Count(file, []byte("PK\x01\x02")) > maxParts {
		return nil, fail("", "the xlsx file has more than %d parts", maxParts)
	}
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, damaged(err)
	}
	return archive, nil
}

func openWorkbook(ctx context.Context, file []byte, maxBytes int64) (*workbook, error) {
	archive, err := openZip(file)
	if err != nil {
		return nil, err
	}
	w := &workbook{parts: map[string]*zip.File{}, epoch: epoch1900, maxCells: maxBytes}
	room := uint64(min(maxBytes, 1<<31-1))
	for _, part := range archive.File {
		// archive/zip fails on a part that is longer than it declares.
		if part.UncompressedSize64 > room {
			return nil, fail("", "the xlsx file unpacks to more than the limit of %d bytes; save the dates and prices as CSV", maxBytes)
		}
		room -= part.UncompressedSize64
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if w.parts["xl/workbook.xml"] == nil {
		return nil, fail("", "the file is a zip archive but no xlsx workbook; send a CSV or xlsx file")
	}
	if err := w.readSheetList(ctx); err != nil {
		return nil, err
	}
	return w, w.readSharedStrings(ctx)
}

func (w *workbook) readSheetList(ctx context.Context) error {
	targets := map[string]string{}
	err := w.walk(ctx, "xl/_rels/workbook.xml.rels", func(token xml.Token) error {
		if e, ok := token.(xml.StartElement); ok && strings.HasSuffix(attribute(e, "Type"), "/worksheet") && len(targets) < maxParts {
			target := attribute(e, "Target")
			if !path.IsAbs(target) {
				target = path.Join("/xl", target)
			}
			targets[attribute(e, "Id")] = strings.ToLower(target[1:])
		}
		return nil
	})
	if err != nil {
		return err
	}
	return w.walk(ctx, "xl/workbook.xml", func(token xml.Token) error {
		e, _ := token.(xml.StartElement)
		switch e.Name.Local {
		case "workbookPr":
			if from1904, _ := strconv.ParseBool(attribute(e, "date1904")); from1904 {
				w.epoch = epoch1904
			}
		case "sheet":
			part, state := targets[attribute(e, "id")], attribute(e, "state")
			if part != "" && (state == "" || state == "visible") && len(w.sheets) < maxSheets {
				w.sheets = append(w.sheets, sheet{attribute(e, "name"), part})
			}
		}
		return nil
	})
}

func (w *workbook) readSharedStrings(ctx context.Context) error {
	const part = "xl/sharedstrings.xml"
	w.starts = []int32{0}
	if w.parts[part] == nil {
		return nil
	}
	var all strings.Builder
	var text cellText
	err := w.walk(ctx, part, func(token xml.Token) error {
		if e, ok := token.(xml.EndElement); ok && e.Name.Local == "si" {
			all.WriteString(text.take())
			w.starts = append(w.starts, int32(all.Len()))
		}
		text.feed(token)
		return nil
	})
	w.shared = all.String()
	return err
}

func (w *workbook) table(ctx context.Context, s sheet) table {
	return table{epoch: w.epoch, each: func(visit rowVisitor) error {
		r := sheetReader{book: w, visit: visit}
		return w.walk(ctx, s.part, r.feed)
	}}
}

// sheetReader turns the tokens of a worksheet into rows.
type sheetReader struct {
	book  *workbook
	visit rowVisitor
	line  int
	cells []cell
	total int64  // cells so far, the empty ones before a value included
	index int    // the current cell's column, from 1
	kind  string // its t attribute
	text  cellText
}

func (r *sheetReader) feed(token xml.Token) error {
	r.text.feed(token)
	switch e := token.(type) {
	case xml.StartElement:
		switch e.Name.Local {
		case "row":
			return r.startRow(attribute(e, "r"))
		case "c":
			r.index, r.kind = columnIndex(attribute(e, "r"), r.index+1), attribute(e, "t")
		}
	case xml.EndElement:
		switch e.Name.Local {
		case "row":
			return r.visit(r.line, r.cells)
		case "c":
			return r.endCell()
		}
	}
	return nil
}

func (r *sheetReader) startRow(number string) error {
	r.line, r.index, r.cells = r.line+1, 0, r.cells[:0]
	if number != "" {
		r.line, _ = strconv.Atoi(number)
	}
	if r.line < 1 || r.line > maxSheetRows {
		return damaged("a row's number is out of range")
	}
	return nil
}

func (r *sheetReader) endCell() error {
	c := cell{text: r.text.take(), exact: r.kind == "" || r.kind == "n"}
	switch {
	case c.text == "":
		return nil
	case r.index > maxColumns:
		return fail("", "line %d has more than %d columns", r.line, maxColumns)
	case r.index <= len(r.cells):
		return damaged("the cells of a row are out of order")
	case r.kind == "b":
		c.text = strconv.FormatBool(c.text == "1")
	case r.kind == "s":
		i, err := strconv.Atoi(c.text)
		if err != nil || i < 0 || i >= len(r.book.starts)-1 {
			return damaged("a cell refers to a text that is missing")
		}
		c.text = r.book.shared[r.book.starts[i]:r.book.starts[i+1]]
	}
	if r.total += int64(r.index - len(r.cells)); r.total > r.book.maxCells {
		return fail("", "the sheet spans more than the limit of %d cells", r.book.maxCells)
	}
	r.cells = append(r.cells, make([]cell, r.index-len(r.cells))...)
	r.cells[r.index-1] = c
	return nil
}

// columnIndex returns the column of a reference such as AB12, counted from 1.
func columnIndex(reference string, otherwise int) int {
	index := 0
	for i := 0; i < len(reference) && reference[i] >= 'A' && index <= maxColumns; i++ {
		index = 26*index + int(reference[i]&31)
	}
	if index == 0 {
		return otherwise
	}
	return index
}
