// Two instances of an FMI 2 co-simulation FMU with nothing around them: the limit for any host. The first one's x0 is
// the second one's u, and both x0 go to a CSV file in their shortest exact form, as simgate writes them.
// Arguments: steps, library, GUID, the value references of x0 and u, and the file.
#include <dlfcn.h>

#include <charconv>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>

template <typename Function>
static Function* find(void* library, const char* name) {
  return reinterpret_cast<Function*>(dlsym(library, name));
}

static void ignoreMessage() {}

int main(int count, char** words) {
  void* library = count == 7 ? dlopen(words[2], RTLD_NOW) : nullptr;
  if (!library) return 1;
  const auto instantiate =
      find<void*(const char*, int, const char*, const char*, const void*, int, int)>(library, "fmi2Instantiate");
  const auto setUp = find<int(void*, int, double, double, int, double)>(library, "fmi2SetupExperiment");
  const auto enter = find<int(void*)>(library, "fmi2EnterInitializationMode");
  const auto leave = find<int(void*)>(library, "fmi2ExitInitializationMode");
  const auto doStep = find<int(void*, double, double, int)>(library, "fmi2DoStep");
  const auto getReal = find<int(void*, const unsigned*, size_t, double*)>(library, "fmi2GetReal");
  const auto setReal = find<int(void*, const unsigned*, size_t, const double*)>(library, "fmi2SetReal");

  const long steps = std::atol(words[1]);
  const unsigned output = std::atoi(words[4]), input = std::atoi(words[5]);
  void* const callbacks[] = {reinterpret_cast<void*>(ignoreMessage), reinterpret_cast<void*>(std::calloc),
                             reinterpret_cast<void*>(std::free), nullptr, nullptr};
  void* fmus[2];
  double row[3] = {};
  for (int i : {0, 1}) {
    fmus[i] = instantiate("bench", 1, words[3], "file:///", callbacks, 0, 0);
    if (!fmus[i] || setUp(fmus[i], 0, 0, 0, 0, 0) || enter(fmus[i]) || leave(fmus[i])) return 1;
    getReal(fmus[i], &output, 1, &row[1 + i]);
  }
  std::FILE* file = std::fopen(words[6], "w");
  if (!file) return 1;

  const auto began = std::chrono::steady_clock::now();
  for (long step = 1; step <= steps; step++) {
    const double time = row[0];
    row[0] = step / 100.0;
    setReal(fmus[1], &input, 1, &row[1]);
    for (int i : {0, 1})
      if (doStep(fmus[i], time, row[0] - time, 1) || getReal(fmus[i], &output, 1, &row[1 + i])) return 1;
    char line[96], *end = line;
    for (const double value : row) {
      end = std::to_chars(end, line + sizeof line, value).ptr;
      *end++ = ',';
    }
    end[-1] = '\n';
    std::fwrite(line, 1, end - line, file);
  }
  std::fclose(file);
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - began;
  std::printf("{\"seconds\": %.9f, \"units\": %ld, \"result\": [%.17g, %.17g]}\n", seconds.count(), 2 * steps, row[1],
              row[2]);
}
