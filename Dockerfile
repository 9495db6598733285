FROM --platform=$BUILDPLATFORM golang:1.26.8 AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=dev TARGETARCH
RUN CGO_ENABLED=0 GOARCH=$TARGETARCH go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o cosprice ./cmd/server

FROM scratch
COPY --from=build /src/cosprice /src/LICENSE /
USER 65532:65532
ENV COSPRICE_ADDR=:8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["/cosprice", "-health"]
ENTRYPOINT ["/cosprice"]
