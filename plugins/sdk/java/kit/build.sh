#!/bin/sh
# Usage: build.sh FOLDER
# Builds the Java kit as FOLDER/simgate.jar, with the protobuf.jar that it needs beside it.
set -eu

kit=$(dirname "$0")
out=${1:?usage: build.sh FOLDER}
bin=${JAVA_HOME:+$JAVA_HOME/bin/}
maven_protobuf_version=3.25.8
by_hand='install protoc and set PROTOBUF_JAR to the protobuf-java jar of its version'

fail() {
  printf '%s\n' "$@" >&2
  exit 1
}

# Generated code needs a library of protoc's own version, so the two always come from one place.
use_installed_protobuf() {
  version=$(protoc --version 2>/dev/null) || return 1
  set -- /usr/share/java/protobuf-*"${version#libprotoc }".jar
  [ -n "${PROTOBUF_JAR:-}" ] || [ -f "$1" ] || return 1
  cp "${PROTOBUF_JAR:-$1}" "$work/protobuf.jar" || fail 'PROTOBUF_JAR must name a protobuf-java jar.'
  protoc=protoc
}

fetch() {
  (cd "$work" && mvn -q -B dependency:copy -Dartifact="com.google.protobuf:$1" -DoutputDirectory=. >&2) ||
    fail "Maven could not fetch $1." "With no network, $by_hand."
}

fetch_protobuf() {
  command -v mvn >/dev/null || fail 'The Java kit needs protoc and protobuf-java.' \
    'On Debian or Ubuntu: apt install protobuf-compiler libprotobuf-java' \
    "Elsewhere install Maven, which fetches both, or $by_hand."
  platform=$(uname -sm | sed 's/Linux /linux-/; s/Darwin /osx-/; s/aarch64/aarch_64/; s/arm64/aarch_64/')
  fetch "protobuf-java:$maven_protobuf_version"
  fetch "protoc:$maven_protobuf_version:exe:$platform"
  mv "$work"/protobuf-java-*.jar "$work/protobuf.jar"
  protoc=$work/protoc-$maven_protobuf_version-$platform.exe
  chmod +x "$protoc"
}

"${bin}javac" --release 17 --version >/dev/null 2>&1 || fail 'The Java kit needs a JDK, version 17 or later.' \
  'Install one (apt install default-jdk-headless) and put it on the PATH, or set JAVA_HOME to its folder.'

mkdir -p "$out"
work=$(mktemp -d "$out/.partial-XXXXXX")
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
use_installed_protobuf || fetch_protobuf

# A copy of the kit has devs.proto beside it. Inside simgate, it is with the host's sources.
protocol=$kit
[ -f "$protocol/devs.proto" ] || protocol=$kit/../../../../src/protocol
"$protoc" --proto_path="$protocol" --java_out="$work" devs.proto
"${bin}javac" -J-XX:TieredStopAtLevel=1 --release 17 -encoding UTF-8 -nowarn -cp "$work/protobuf.jar" \
  -d "$work/classes" "$work"/simgate/devs/*.java "$kit"/simgate/*.java
"${bin}jar" --create --file "$work/simgate.jar" -C "$work/classes" .

# Whoever finds simgate.jar finds a whole kit, even while another build is under way.
mv -f "$work/protobuf.jar" "$work/simgate.jar" "$out"
