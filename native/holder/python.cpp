// The functions are looked up by name and take no structures, so any version of Python 3 will do.
#include "python.h"

#include <dlfcn.h>

#include <stdexcept>
#include <string>

namespace simgate {
namespace {

constexpr const char* FAILURE = "simgate_failure";

template <typename Result = void, typename... Arguments>
Result call(const char* name, Arguments... arguments) {
  void* const address = dlsym(RTLD_DEFAULT, name);
  if (!address) throw std::runtime_error(std::string("Python's library lacks ") + name);
  return reinterpret_cast<Result (*)(Arguments...)>(address)(arguments...);
}

}  // namespace

// An FMU that starts Python itself knows of no virtual environment, and PythonFMU3 keeps a thread for it.
Python::Python(const char* library, const char* interpreter, const char* script) {
  // Extension modules such as NumPy's look for Python's symbols among the global ones.
  if (!dlopen(library, RTLD_NOW | RTLD_GLOBAL)) throw std::runtime_error(dlerror());
  call("Py_SetProgramName", call<wchar_t*>("Py_DecodeLocale", interpreter, static_cast<size_t*>(nullptr)));
  call("Py_InitializeEx", /*signal handlers*/ 0);
  call<int>("PyRun_SimpleStringFlags", script, nullptr);
  thread_ = call<void*>("PyEval_SaveThread");
}

std::string Python::takeFailure() {
  const int lock = call<int>("PyGILState_Ensure");
  void* const bytes = call<void*>("PySys_GetObject", FAILURE);
  const std::string text = bytes ? call<const char*>("PyBytes_AsString", bytes) : "";
  if (bytes) call<int>("PySys_SetObject", FAILURE, nullptr);
  call("PyGILState_Release", lock);
  return text;
}

void Python::finalize() {
  call("PyEval_RestoreThread", thread_);
  call("Py_Finalize");
}

}  // namespace simgate
