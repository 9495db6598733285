paths:
  /:
    get:
      tags: [Service]
      operationId: workbench
      summary: Workbench
      description: A page for trying every route. Its forms and examples come from this description.
      responses:
        "200":
          description: The page.
          content:
            text/html: {}
  /docs:
    get:
      tags: [Service]
      operationId: docs
      summary: API browser
      responses:
        "200":
          description: The page.
          content:
            text/html: {}
  /openapi.json:
    get:
      tags: [Service]
      operationId: openapiJSON
      summary: This description as JSON
      responses:
        "200":
          description: OpenAPI 3.0.
          content:
            application/json: {}
components:
  schemas:
