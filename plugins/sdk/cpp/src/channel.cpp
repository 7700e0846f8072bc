#include "channel.h"

#include <google/protobuf/io/coded_stream.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cerrno>
#include <chrono>
#include <cstdlib>
#include <cstring>
#include <thread>

#include "simgate/error.h"

namespace simgate {
namespace {

constexpr std::chrono::seconds timeToExit(2);

int connectToHost() {
  const char* path = std::getenv(socketVariable);
  if (!path) throw Error("this program is a simgate plugin: name it in a scenario, as the command of a model");
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  std::strncpy(address.sun_path, path, sizeof address.sun_path - 1);
  const int descriptor = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
  if (descriptor < 0 || connect(descriptor, reinterpret_cast<sockaddr*>(&address), sizeof address) < 0) {
    throw Error(std::string("cannot connect to simgate at ") + path + ": " + std::strerror(errno));
  }
  return descriptor;
}

/// A model in the middle of a long event reads no socket, and would outlive the host.
void exitAfterHangUp(int descriptor) {
  pollfd watched{descriptor, POLLRDHUP, 0};
  while (poll(&watched, 1, -1) < 0 && errno == EINTR) {
  }
  std::this_thread::sleep_for(timeToExit);
  std::_Exit(EXIT_FAILURE);
}

}  // namespace

// The socket stays open to the end of the process, for the watching thread.
Channel::Channel() : descriptor(connectToHost()), input(descriptor) {
  std::thread(exitAfterHangUp, descriptor).detach();
}

bool Channel::receive(devs::Request& request) {
  google::protobuf::io::CodedInputStream stream(&input);
  int size = 0;
  return stream.ReadVarintSizeAsInt(&size) && stream.ReadString(&frame, size) && request.ParseFromString(frame);
}

void Channel::send(const devs::Response& response) {
  std::uint8_t length[10];
  frame.assign(length, google::protobuf::io::CodedOutputStream::WriteVarint64ToArray(response.ByteSizeLong(), length));
  response.AppendToString(&frame);
  for (std::size_t sent = 0; sent < frame.size();) {
    const ssize_t count = ::send(descriptor, frame.data() + sent, frame.size() - sent, MSG_NOSIGNAL);
    if (count >= 0) sent += count;
    else if (errno != EINTR) return;  // The host is gone, as the next receive() finds.
  }
}

}  // namespace simgate
