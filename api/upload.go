package api

import "net/url"

// File is an uploaded file.
type File struct {
	Name string
	Data []byte
}

// Uploader is a Request that takes files: the "history" parts of a multipart body
// whose "spec" part is its JSON.
type Uploader interface {
	// Attach is given the files in order, after decoding and before Validate.
	Attach(c Check, files []File)
}

// QueryReader is an Uploader whose whole body may be one file. Its options then
// come in the query string.
type QueryReader interface {
	Uploader
	// ReadQuery is called before Attach.
	ReadQuery(c Check, query url.Values)
}
