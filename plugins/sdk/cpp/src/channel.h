#pragma once

#include <google/protobuf/io/zero_copy_stream_impl.h>

#include "devs.pb.h"

namespace simgate {

inline constexpr const char* socketVariable = "SIMGATE_SOCKET";

/// The socket to the host, which carries length-delimited messages.
class Channel {
 public:
  Channel();

  /// False when the host has closed the socket.
  bool receive(devs::Request& request);
  void send(const devs::Response& response);

 private:
  int descriptor;
  google::protobuf::io::FileInputStream input;
  std::string frame;
};

}  // namespace simgate
