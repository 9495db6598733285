package api

import (
	"fmt"
	"net/http"
)

// Problem is an error body in the form of RFC 9457.
type Problem struct {
	Title  string  `json:"title"`
	Status int     `json:"status"`
	Detail string  `json:"detail"`
	Errors []Fault `json:"errors,omitempty"`
}

// Fault is one thing wrong with a request, at a JSON pointer into it.
type Fault struct {
	Pointer string `json:"pointer"`
	Detail  string `json:"detail"`
}

func (p *Problem) Error() string {
	if len(p.Errors) > 0 {
		return fmt.Sprintf("%s: %s %s", p.Detail, p.Errors[0].Pointer, p.Errors[0].Detail)
	}
	return p.Detail
}

// NewProblem returns a Problem with the usual title for its status.
func NewProblem(status int, format string, args ...any) *Problem {
	return &Problem{Title: http.StatusText(status), Status: status, Detail: fmt.Sprintf(format, args...)}
}

// Invalid returns the 422 for one fault.
func Invalid(pointer, format string, args ...any) *Problem {
	return invalid([]Fault{{pointer, fmt.Sprintf(format, args...)}}, 1)
}

func invalid(faults []Fault, count int) *Problem {
	detail := fmt.Sprintf("%d fields are invalid", count)
	if count == 1 {
		detail = "1 field is invalid"
	} else if count > len(faults) {
		detail += fmt.Sprintf("; the first %d are listed", len(faults))
	}
	return &Problem{Title: "Invalid request", Status: http.StatusUnprocessableEntity, Detail: detail, Errors: faults}
}
