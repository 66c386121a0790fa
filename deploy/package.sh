#!/bin/sh
# Builds dist/backhaul-VERSION-OS-ARCH and its archive. `make dist` calls it from the repository's root.
set -eu
version=$1 platform=$2 highs_library=$3 highs_wheel=$4
export GOOS="${platform%/*}" GOARCH="${platform#*/}" CGO_ENABLED=0
name=backhaul-$version-$GOOS-$GOARCH
folder=dist/$name

rm -rf "$folder"
mkdir -p "$folder/bin" "$folder/events" "$folder/licenses"
go build -trimpath -ldflags='-s -w' -o "$folder/bin/" ./cmd/backhaul
cp -R LICENSE README.md docs examples deploy "$folder/"
cp -R events/schemas events/asyncapi.yaml "$folder/events/"
# These work only in a clone.
(cd "$folder" && rm -rf deploy/kafka deploy/package.sh deploy/validators.txt deploy/Dockerfile* deploy/compose.yaml deploy/*.go examples/*.go)

# The licences of what is built in travel with the binary.
go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/backhaul | sort -u |
  while read -r module source; do
    find "$source" -maxdepth 1 -type f \( -iname 'licen[cs]e*' -o -iname 'notice*' -o -iname 'copying*' \) -exec cat {} + \
      >"$folder/licenses/$(echo "$module" | tr / _).txt"
  done
if [ -f "$highs_library" ]; then
  cp "$highs_library" "$folder/bin/"
  find "$highs_wheel" -type f -iname 'license*' -exec cat {} + >"$folder/licenses/highs.txt"
fi

tar -czf "$folder.tar.gz" -C dist "$name"
echo "$folder.tar.gz"
