#include <ns3/simulator.h>

#include "bridge.h"
#include "simgate/ns3.h"

using ns3::Ptr;

namespace simgate {
namespace {

Ptr<Receiver> install(Ptr<Receiver> receiver, const std::string& port, Ptr<ns3::Node> node) {
  node->AddApplication(receiver);
  receiver->SetOutput(port);
  return receiver;
}

}  // namespace

Ptr<Sender> BindInput(const std::string& port, Ptr<ns3::Node> node, const ns3::Address& peer, Protocol protocol) {
  const Ptr<Sender> sender = ns3::CreateObject<Sender>(peer, protocol);
  sender->SetNames(port);
  node->AddApplication(sender);
  // The node owns the application.
  Ns3Bridge::instance().bindInput(port, node->GetId(), [to = PeekPointer(sender)](const Value& v) { to->Send(v); });
  return sender;
}

Ptr<Receiver> BindOutput(const std::string& port, Ptr<ns3::Node> node, const ns3::Address& local, Protocol protocol) {
  return install(ns3::CreateObject<Receiver>(local, protocol), port, node);
}

Ptr<Receiver> BindOutput(const std::string& port, Ptr<ns3::Node> node, std::uint16_t portNumber, Protocol protocol) {
  return install(ns3::CreateObject<Receiver>(portNumber, protocol), port, node);
}

void BindInput(const std::string& port, std::function<void(const Value&)> handler) {
  Ns3Bridge::instance().bindInput(port, ns3::Simulator::NO_CONTEXT, std::move(handler));
}

std::function<void(Value)> BindOutput(const std::string& port) {
  Ns3Bridge::instance().declareOutput(port);
  return [port](Value value) { Ns3Bridge::instance().publish(port, std::move(value)); };
}

void BindStatistics() { Ns3Bridge::instance().declareStatistics(); }

void SetLookahead(const ns3::Time& least) { Ns3Bridge::instance().declareLookahead(least.GetSeconds()); }

}  // namespace simgate
