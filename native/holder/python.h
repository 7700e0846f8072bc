#pragma once

#include "serve.h"

namespace simgate {

// The interpreter that a Python FMU expects to find in its process.
class Python final : public Runtime {
 public:
  // `interpreter` is the program whose packages it is to have, such as that of a virtual environment.
  // `script` runs first. It may leave the text of a failure in sys.simgate_failure, as bytes, then or later.
  Python(const char* library, const char* interpreter, const char* script);
  std::string takeFailure() override;
  // Runs exit handlers and flushes files.
  void finalize();

 private:
  void* thread_ = nullptr;
};

}  // namespace simgate
