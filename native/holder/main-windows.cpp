// The holder of a Windows FMU, to be run by Wine. Requests come on standard input and replies go to standard output.
#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <csignal>
#include <cstdio>

#include "serve.h"

namespace {

// What the addon takes for these signals of Linux.
constexpr UINT SEGMENTATION_FAULT = 128 + 11, ARITHMETIC_FAULT = 128 + 8, ABORTED = 128 + 6;

void die(UINT status) {
  simgate::tellLastMessages();
  TerminateProcess(GetCurrentProcess(), status);
}

// Left alone, Wine would start its debugger.
LONG WINAPI onException(EXCEPTION_POINTERS* exception) {
  die(exception->ExceptionRecord->ExceptionCode == EXCEPTION_INT_DIVIDE_BY_ZERO ? ARITHMETIC_FAULT
                                                                                : SEGMENTATION_FAULT);
  return EXCEPTION_EXECUTE_HANDLER;
}

// Moves a standard stream out of the FMU's reach, and puts another descriptor in its place.
int takeStream(int stream, DWORD name, int substitute) {
  const int taken = _dup(stream);
  _setmode(taken, _O_BINARY);
  _dup2(substitute, stream);
  SetStdHandle(name, reinterpret_cast<HANDLE>(_get_osfhandle(stream)));
  return taken;
}

}  // namespace

int main() {
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX);
  SetUnhandledExceptionFilter(onException);
  std::signal(SIGABRT, [](int) { die(ABORTED); });
  const int input = takeStream(0, STD_INPUT_HANDLE, _open("NUL", _O_RDONLY));
  const int output = takeStream(1, STD_OUTPUT_HANDLE, 2);
  if (!simgate::serve(input, output, nullptr, nullptr)) die(0);
  return 0;
}
