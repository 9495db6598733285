package handlers

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"cosprice/api"
	"cosprice/internal/decode"
	"cosprice/internal/engine"
)

const (
	// A body over smallBody shares a budget with the others, and is decoded by a worker.
	smallBody = 64 << 10
	// bodyWait is how long a large body waits for its share before it gets a 503.
	bodyWait = 5 * time.Second
	maxFiles = 2
)

// readBody returns the body, and a function that gives back its share of the budget.
func (s *Server) readBody(ctx context.Context, w http.ResponseWriter, r *http.Request) (body []byte, release func(), err error) {
	limit := int64(s.Pool.Limits.BodyBytes)
	reader, release := http.MaxBytesReader(w, r.Body, limit), func() {}
	size := r.ContentLength
	if size < 0 { // unknown: it is small if it ends soon, and otherwise may reach the limit
		if body, err = io.ReadAll(io.LimitReader(reader, smallBody+1)); err != nil || len(body) <= smallBody {
			return body, release, bodyProblem(err)
		}
		size = limit
	}
	if size > smallBody || size > limit {
		if err := s.admit(ctx, size); err != nil {
			// A client that is still sending would see a reset in place of the answer.
			if r.Header.Get("Expect") == "" {
				_, _ = io.CopyN(io.Discard, r.Body, 2*limit)
			}
			return nil, release, err
		}
		release = func() { s.bodies.Release(size) }
	}
	if r.ContentLength < 0 {
		buffer := bytes.NewBuffer(body)
		_, err = buffer.ReadFrom(reader)
		return buffer.Bytes(), release, bodyProblem(err)
	}
	body = make([]byte, size)
	_, err = io.ReadFull(reader, body)
	return body, release, bodyProblem(err)
}

func (s *Server) admit(ctx context.Context, size int64) error {
	if limit := int64(s.Pool.Limits.BodyBytes); size > limit {
		return bodyProblem(&http.MaxBytesError{Limit: limit})
	}
	ctx, cancel := context.WithTimeout(ctx, bodyWait)
	defer cancel()
	if s.bodies.Acquire(ctx, size) != nil {
		return engine.ErrBusy
	}
	return nil
}

func bodyProblem(err error) error {
	if err == nil {
		return nil
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return api.NewProblem(http.StatusRequestEntityTooLarge, "the body must be at most %d bytes", tooLarge.Limit)
	}
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return api.NewProblem(http.StatusRequestTimeout, "the body came too slowly")
	}
	return api.NewProblem(http.StatusBadRequest, "the body ends too soon")
}

// input is a request body with what is needed to read it.
type input struct {
	body        []byte
	contentType string
	query       string
}

// decode fills a request from JSON, a multipart form, or a bare file.
func (in input) decode(request api.Request, c api.Check) *api.Problem {
	spec, files := in.body, []api.File(nil)
	boundary := in.boundary()
	if boundary != "" {
		var err error
		if spec, files, err = readForm(in.body, boundary, c); err != nil {
			return api.NewProblem(http.StatusBadRequest, "the multipart body is malformed: %.200s", err)
		}
	}
	reader, takesBareFile := request.(api.QueryReader)
	if takesBareFile && boundary == "" && !isObject(spec) {
		spec, files = []byte("{}"), []api.File{{Data: in.body}}
	}
	if p := decode.JSON(decode.UTF8(spec), request, c); p != nil {
		return p
	}
	if takesBareFile {
		query, err := url.ParseQuery(in.query)
		if err != nil {
			return api.NewProblem(http.StatusBadRequest, "the query string is malformed: %.200s", err)
		}
		reader.ReadQuery(c, query)
	}
	if uploader, ok := request.(api.Uploader); ok && files != nil {
		uploader.Attach(c, files)
	} else if files != nil {
		c.Fail("history", "this route takes no file")
	}
	return nil
}

func (in input) boundary() string {
	if len(in.contentType) < len("multipart/form-data;") {
		return ""
	}
	kind, params, _ := mime.ParseMediaType(in.contentType)
	if kind != "multipart/form-data" {
		return ""
	}
	return params["boundary"]
}

// isObject tells JSON from a file by its first character, in UTF-8 or UTF-16.
func isObject(body []byte) bool {
	body = bytes.TrimSpace(decode.UTF8(body[:min(len(body), 1024)]))
	return len(body) > 0 && body[0] == '{'
}

func readForm(body []byte, boundary string, c api.Check) (spec []byte, files []api.File, err error) {
	form := multipart.NewReader(bytes.NewReader(body), boundary)
	for {
		part, err := form.NextPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF means a form that was cut short
			break
		}
		if err != nil {
			return nil, nil, err
		}
		data, err := io.ReadAll(part)
		if err != nil {
			return nil, nil, err
		}
		switch name := strings.ToLower(part.FormName()); {
		case name == "spec" && spec == nil:
			spec = data
		case name == "history" && len(files) < maxFiles:
			files = append(files, api.File{Name: part.FileName(), Data: data})
		default:
			c.Key(fmt.Sprintf("%.40s", name)).Fail("", "is one part too many: a form has one spec part and up to %d history parts", maxFiles)
		}
	}
	if spec == nil {
		spec = []byte("{}")
	}
	return spec, files, nil
}
