#pragma once

#include <iostream>
#include <string>

namespace simgate {

/// Keeps a copy of what goes to std::cerr, the only place where OMNeT++ tells why it cannot set up a network.
class ErrorLog : private std::streambuf {
 public:
  ErrorLog() : original(std::cerr.rdbuf(this)) {}
  ~ErrorLog() override { std::cerr.rdbuf(original); }

  /// From OMNeT++'s first error on.
  std::string text() const {
    const std::string mark = "<!> ";
    const std::size_t start = written.find(mark);
    if (start == std::string::npos) return "it ended before the first event";
    return written.substr(start + mark.size(), written.find_last_not_of(" \n") + 1 - start - mark.size());
  }

 private:
  int overflow(int character) override {
    if (character == traits_type::eof()) return 0;
    written += static_cast<char>(character);
    return original->sputc(static_cast<char>(character));
  }

  std::streambuf* original;
  std::string written;
};

}  // namespace simgate
