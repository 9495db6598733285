// Starts Swagger UI. Its validator is a remote service, so it stays off.
Reflect.get(window, "SwaggerUIBundle")({ url: "openapi.json", dom_id: "#docs", deepLinking: true, validatorUrl: null });
