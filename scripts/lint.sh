#!/usr/bin/env bash
# Runs each language's linter on all its files, tests included.
set -euo pipefail
cd "$(dirname "$0")/.."

on_files() {
  local patterns=$1
  shift
  read -ra patterns <<<"$patterns"
  git ls-files -z --cached --others --exclude-standard -- "${patterns[@]}" | xargs -0 "$@"
}

npx eslint .
npx prettier --check --log-level warn .
.venv/bin/ruff check --quiet .
.venv/bin/ruff format --quiet --check .
on_files '*.c' cppcheck --quiet --enable=warning,performance,portability --error-exitcode=1
# Apart, since OMNeT++'s sources (.cc) are other programs, and may use the same names.
for sources in '*.cpp' '*.cc'; do
  on_files "$sources" cppcheck --quiet --std=c++17 --enable=warning,performance,portability --error-exitcode=1 \
    -I plugins/sdk/cpp/include -I plugins/ns3/include
done
on_files 'native/*.h plugins/*.h *.cpp *.cc test/fmi/*.c' clang-format --dry-run -Werror
on_files '*.java' checkstyle -c plugins/sdk/java/checkstyle.xml
on_files '*.sh .ci/run' shellcheck
