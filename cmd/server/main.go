// Command server runs the cosprice option-pricing service.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"text/tabwriter"

	"cosprice/internal/engine/vec"
	"cosprice/internal/settings"
)

// version is set in a release, by -ldflags "-X main.version=...".
var version string

func main() {
	flags := flag.NewFlagSet("cosprice", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	help := flags.Bool("help", false, "")
	flags.BoolVar(help, "h", false, "")
	showVersion, health := flags.Bool("version", false, ""), flags.Bool("health", false, "")
	err := flags.Parse(os.Args[1:])
	if err == nil && flags.NArg() > 0 {
		err = fmt.Errorf("unexpected argument %q", flags.Arg(0))
	}
	switch {
	case err != nil:
		exit(2, fmt.Errorf("%w; settings are environment variables, and -h lists them", err))
	case *help:
		usage(os.Stdout)
	case *showVersion:
		fmt.Println("cosprice", buildVersion(), runtime.Version(), runtime.GOOS+"/"+runtime.GOARCH, vec.Active())
	case *health:
		withSettings(checkHealth)
	default:
		withSettings(serve)
	}
}

func withSettings(run func(settings.Settings) error) {
	set, err := settings.Load()
	if err == nil {
		err = run(set)
	}
	if err != nil {
		exit(1, err)
	}
}

func exit(code int, err error) {
	fmt.Fprintln(os.Stderr, "cosprice:", err)
	os.Exit(code)
}

func usage(w io.Writer) {
	fmt.Fprint(w, `cosprice prices options over HTTP.

Flags:
  -h        print this text
  -version  print the build
  -health   ask the server at COSPRICE_ADDR if it is ready, and exit with 0 or 1

Settings are environment variables. With their defaults:
`)
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	settings.Usage(table)
	_ = table.Flush()
}

// buildVersion falls back on what the go command records of a checkout.
func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "dev"
}
