// Package test proves the deployment files with real programs, on loopback. It is a
// module of its own to keep the Kubernetes libraries out of the service's.
package test
