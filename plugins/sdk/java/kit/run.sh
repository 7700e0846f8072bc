#!/bin/sh
# Usage: run.sh [JAVA OPTIONS] MAIN_CLASS [ARGUMENTS]
# Runs the plugin in the folder above this one. Its .java files are compiled into build/ whenever they have changed,
# against the kit, lib/*.jar and CLASSPATH.
set -eu

project=$(cd "$(dirname "$0")/.." && pwd)
bin=${JAVA_HOME:+$JAVA_HOME/bin/}

# In the plain C locale, as under cron or in a container, Java cannot open a path with accents.
[ "$(locale charmap 2>/dev/null)" = UTF-8 ] || export LC_ALL=C.UTF-8

checksum() { cksum | cut -d ' ' -f 1; }

# Runs a command in the project with the plugin's own .java files as further arguments.
with_sources() {
  (cd "$project" && find . \( -path ./kit -o -path ./build \) -prune -o -name '*.java' -exec "$@" {} +)
}

kit=$project/build/kit-$(find "$project/kit" -type f -exec cat {} + | checksum)
[ -f "$kit/simgate.jar" ] || sh "$project/kit/build.sh" "$kit"
libraries="$kit/*:$project/lib/*${CLASSPATH:+:$CLASSPATH}"

plugin=$kit/plugins/$(with_sources cat | checksum).jar
if [ ! -f "$plugin" ]; then
  # Several models may start this script at once, so each compiles apart and moves a finished jar into place.
  work=$(mktemp -d "$kit/.partial-XXXXXX")
  trap 'rm -rf "$work"' EXIT
  with_sources "${bin}javac" -encoding UTF-8 -cp "$libraries" -d "$work/classes"
  "${bin}jar" --create --file "$work/plugin.jar" -C "$work/classes" .
  mkdir -p "$kit/plugins"
  mv -f "$work/plugin.jar" "$plugin"
  rm -rf "$work"
fi

exec "${bin}java" -cp "$plugin:$libraries" "$@"
