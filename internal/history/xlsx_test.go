package history

import (
	"archive/zip"
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

func TestWorkbookFromAnotherWriter(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		_, err := book.NewSheet("Prices")
		err = errors.Join(err, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
			book.SetCellValue("Sheet1", "A1", "Notes"),
			book.SetCellValue("Prices", "A1", "Gold"),
			book.SetSheetRow("Prices", "B3", &[]any{"Date", "Close"}),
			book.SetCellRichText("Prices", "E3", []excelize.RichTextRun{{Text: "Adj "}, {Text: "Close"}}))
		for i, price := range wantPrices {
			first, _ := excelize.CoordinatesToCellName(2, 4+i)
			err = errors.Join(err, book.SetSheetRow("Prices", first, &[]any{wantTimes[i], 1.234, nil, price}))
		}
		file, writeErr := book.WriteToBuffer()
		if err = errors.Join(err, writeErr); err != nil {
			t.Fatal(err)
		}
		s, err := Read(t.Context(), file.Bytes(), limits)
		if expectClean(t, s, err); s.Column != "Adj Close" || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0].Detail, `"Prices"`) {
			t.Errorf("column %q, warnings %v", s.Column, s.Warnings)
		}
	}
}

func workbookOf(t testing.TB, worksheet, shared string) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="A" r:id="r1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="r1" Type="x/worksheet" Target="/xl/a.xml"/></Relationships>`,
		"xl/sharedStrings.xml":       shared,
		"xl/a.xml":                   worksheet,
	} {
		part, err := archive.Create(name)
		if err == nil {
			_, err = part.Write([]byte(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

const textRow = `<row><c t="inlineStr"><is><t>{d}</t></is></c><c t="str"><f>A1</f><v>€ {e}</v></c></row>`

func TestWorkbookOfText(t *testing.T) {
	s, err := Read(t.Context(), workbookOf(t, write(textRow, "2-1-2006"), ""), limits)
	expectClean(t, s, err)
}

func TestWorkbookLimits(t *testing.T) {
	for _, c := range []struct{ worksheet, shared, want string }{
		{strings.Repeat(" ", 2<<20), "", "unpacks to more"},
		{"", strings.Repeat("<si/>", 1<<18), "unpacks to more"},
		{`<row r="2000000000"/>`, "", "out of range"},
		{`<row><c r="ZZZZZZZZZZZZZZZ1"><v>1</v></c></row>`, "", "columns"},
		{strings.Repeat(`<row><c r="BAA1"><v>1</v></c></row>`, 1000), "", "cells"},
		{strings.Repeat(`<row><c><v>1</v></c></row>`, 11000), "", "rows"},
		{`<row><c t="s"><v>7</v></c></row>`, "<si><t>a</t></si>", "missing"},
		{`<row ` + strings.Repeat(`a="" `, 1e5) + `/>`, "", "too long"},
		{"<sheetData>" + iso(textRow), "", "damaged"},
	} {
		_, err := Read(t.Context(), workbookOf(t, c.worksheet, c.shared), limits)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.50s: got %v, want %q", c.worksheet, err, c.want)
		}
	}
}

func FuzzWorksheet(f *testing.F) {
	f.Add(`<row r="2"><c r="A2"><v>45301</v></c><c t="s"><v>0</v></c></row><row><c><v>45302.5</v></c><c><v>2</v></c></row>`, "<si><t>1,5</t></si>")
	f.Add(iso(textRow)[:400], "")
	f.Fuzz(func(t *testing.T, worksheet, shared string) { expectSound(t, workbookOf(t, worksheet, shared)) })
}
