package handlers

import (
	"net/http"

	"cosprice"
)

// mountPages adds the GET routes that serve embedded files.
func (s *Server) mountPages() {
	s.get("/openapi.yaml", func(w http.ResponseWriter, _ *http.Request) {
		write(w, http.StatusOK, "application/yaml", cosprice.OpenAPI)
	})
}
