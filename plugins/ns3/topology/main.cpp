// The ready program.
#include "network.h"

int main() {
  std::optional<Network> network;
  simgate::Ns3Bridge& bridge = simgate::Ns3Bridge::instance();
  bridge.build = [&](const simgate::Context& context) { network.emplace(context); };
  bridge.onClose = [&] { network->Close(); };
  ns3::Simulator::Run();
  ns3::Simulator::Destroy();
}
