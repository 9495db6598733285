#!/bin/sh
# Lints the pages' scripts, and type-checks them from their JSDoc annotations.
# It works on a copy, as some npm packages hold Go files that Go's tools would find.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
copy=$(mktemp -d)
trap 'rm -rf "$copy"' EXIT
cp -R "$here"/lint/. "$here"/static "$copy"
cd "$copy"
npm ci --ignore-scripts --no-audit --no-fund --prefer-offline --loglevel=error
node_modules/.bin/eslint --max-warnings 0 static
node_modules/.bin/tsc
